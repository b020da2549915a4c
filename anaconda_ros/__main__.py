import sys

from anaconda_ros.cli.main import main

sys.exit(main())
