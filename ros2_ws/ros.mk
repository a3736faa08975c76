# The targets that have to do with colcon and C++. The root Makefile includes this file.

PLUGIN := ros2_ws/src/servo_ros2_control
PLUGIN_CORE := $(PLUGIN)/src/child_process.cpp $(PLUGIN)/src/driver_link.cpp
PLUGIN_FILES := $(wildcard $(PLUGIN)/src/*.cpp $(PLUGIN)/include/*/*.hpp tests/servo_ros2_control/*.cpp)
COLCON_OUTPUT ?= $(CURDIR)/ros2_ws
# A DDS domain in which no real robot listens.
TEST_DOMAIN ?= 29
LAUNCH_TESTS ?= $(sort $(wildcard tests/launch/test_*.py))

.PHONY: test-ros test-colcon test-plugin lint-plugin

# These tests need a sourced ROS 2, so they run on its Python, and not on that of .venv.
test-ros:
	@$(PYTHON) tests/launch/prerequisites.py
	$(PYTHON) -m colcon --log-base "$(COLCON_OUTPUT)/log" build --base-paths ros2_ws/src \
		--build-base "$(COLCON_OUTPUT)/build" --install-base "$(COLCON_OUTPUT)/install"
	. "$(COLCON_OUTPUT)/install/local_setup.sh" && \
	export PYTHONPATH="$$PYTHONPATH:$(CURDIR)/tests" ROS_DOMAIN_ID=$(TEST_DOMAIN) \
		ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST && \
	failed= && for test in $(LAUNCH_TESTS); do \
		$(PYTHON) -m launch_testing.launch_test $$test || failed="$$failed $$test"; \
	done && if [ -n "$$failed" ]; then echo "Failed:$$failed"; exit 1; fi

# `make test` includes these two, and `make lint` the third.
test-colcon: .venv/.installed-dev
	$(BIN)/pytest tests/workspace

test-plugin: .venv/.installed-dev
	$(BIN)/pytest tests/servo_ros2_control

lint: lint-plugin
lint-plugin:
	clang-format --style=file:$(PLUGIN)/.clang-format --dry-run --Werror $(PLUGIN_FILES)
	clang-tidy --quiet $(PLUGIN_CORE) -- -std=c++17 -Wall -Wextra -Wconversion -I$(PLUGIN)/include
