"""The ROS 2 nodes, and the plan of which processes to start. Importing this package alone needs no ROS."""
