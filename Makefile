PYTHON ?= python3
ROBOT ?= mrowa
BIN := .venv/bin
export ROS_AUTOMATIC_DISCOVERY_RANGE ?= LOCALHOST

.PHONY: setup demo test lint bench soak

setup: .venv/.installed

demo: .venv/.installed
	$(BIN)/tarsus up $(ROBOT)

test: .venv/.installed-dev
	$(BIN)/pytest -m "not live" -n auto
	$(BIN)/pytest -m live

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks $(BENCH)

soak: .venv/.installed-dev
	PYTHONPATH=tests $(BIN)/python -m benchmarks.soak $(SOAK)

.venv/.installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	$(BIN)/python -m compileall -q ros2_ws/src
	touch $@

.venv/.installed-dev: .venv/.installed
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

-include firmware/firmware.mk ros2_ws/ros.mk
