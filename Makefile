# Each target sets up its virtual environment by itself. See docs/how-to/install.md.
DISTRO ?= kilted
PYTHON ?= python3
# Tests spend much of their time waiting for nodes and motors, so three workers pay even on two cores.
# Tests that ARGS picks by path or by -k run without workers, which take seconds to start.
WORKERS ?= $(if $(filter test/% -k,$(ARGS)),0,3)

REQUIREMENTS := $(patsubst %,requirements/%.txt,run test $(DISTRO) $(DISTRO)-build)
ifeq ($(DISTRO),kilted)
VENV := .venv
else ifeq ($(DISTRO),jazzy)
VENV := .venv-jazzy
REQUIREMENTS += requirements/ubuntu-24.04.txt
else
$(error DISTRO must be kilted or jazzy, not "$(DISTRO)")
endif
BIN := $(CURDIR)/$(VENV)/bin
PIP := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check
SOURCES := $(wildcard anaconda_ros cmake config examples launch msg srv requirements) \
	CMakeLists.txt package.xml pyproject.toml setup.py

# A sourced ROS install, or the wheels of another environment, must not leak into this one.
unexport AMENT_PREFIX_PATH CMAKE_PREFIX_PATH PYTHONPATH _ROS_WHEELS_BOOTSTRAP_COMPLETE
ifneq ($(AMENT_PREFIX_PATH)$(_ROS_WHEELS_BOOTSTRAP_COMPLETE),)
unexport LD_LIBRARY_PATH
endif
IN_VENV := PATH="$(BIN):$$PATH" AMENT_PREFIX_PATH="$(CURDIR)/$(VENV)"

.PHONY: setup demo test lint docs colcon clean
.NOTPARALLEL:

# A checksum, unlike a time stamp, also notices a deleted file.
setup: $(VENV)/.requirements
	@sum=$$(find $(SOURCES) -name __pycache__ -prune -o -type f -exec cksum {} + | sort | cksum); \
	if [ "$$sum" != "$$(cat $(VENV)/.installed 2>/dev/null)" ]; then \
		echo "Installing anaconda_ros into $(VENV) (new messages take half a minute to compile)"; \
		ANACONDA_ROS_DISTRO=$(DISTRO) $(PIP) --no-deps --no-build-isolation --force-reinstall . && \
		echo "$$sum" > $(VENV)/.installed; \
	fi

demo: setup
	$(IN_VENV) anaconda-ros run --out out/demo

test: setup
	$(IN_VENV) OPENBLAS_NUM_THREADS=1 pytest -n $(WORKERS) --dist worksteal $(ARGS)

lint: $(VENV)/.tools
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports" --no-logo

# Every build starts afresh, since Sphinx checks only the links of the pages that it reads.
docs: $(VENV)/.docs
	"$(BIN)/python" -m scripts.reference docs/reference
	rm -rf build/docs
	"$(BIN)/python" -m sphinx --quiet --fail-on-warning --nitpicky --conf-dir docs . build/docs
	@echo "Open build/docs/index.html"

colcon: $(VENV)/.tools
	$(IN_VENV) CMAKE_PREFIX_PATH="$(CURDIR)/$(VENV)" colcon build \
		--build-base build/$(DISTRO) --install-base install/$(DISTRO) $(ARGS)

clean:
	rm -rf .venv .venv-jazzy build install log anaconda_ros.egg-info

$(VENV)/.requirements: $(REQUIREMENTS)
	@command -v $(PYTHON) >/dev/null || { echo "No $(PYTHON): apt install python3-dev python3-venv" >&2; exit 1; }
	@$(PYTHON) scripts/preflight.py
	@echo "Installing ROS 2 $(DISTRO) and the other requirements into $(VENV)"
	@test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	@$(PIP) "setuptools>=77" $(addprefix -r ,$^)
	@touch $@

$(VENV)/.tools $(VENV)/.docs: $(VENV)/.%: requirements/%.txt $(VENV)/.requirements
	$(PIP) -r $<
	@touch $@
