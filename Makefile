PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark

demo: .venv/.base
	$(BIN)/airside study zsnj

test: .venv/.test
	-$(BIN)/python -P sim/compiled.py
	$(BIN)/pytest -q -n auto --dist loadfile --no-loadscope-reorder
	AIRSIDE_PLAIN=1 $(BIN)/pytest -q -n auto tests/sim

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.peers
	-$(BIN)/python -P sim/compiled.py
	$(BIN)/python -m benchmarks.peers; missed=$$?; $(BIN)/python -m benchmarks.scale && exit $$missed

.venv/.base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/.test .venv/.lint .venv/.peers: .venv/.%: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e '.[$*]'
	touch $@
