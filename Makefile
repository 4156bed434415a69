PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test drill lint bench

demo: .venv/product
	@$(BIN)/pitchline demo $(ARGS)

# Both start many processes: each would compile the source again, and start a thread for each core.
test drill: export PYTHONDONTWRITEBYTECODE :=
test drill: export OPENBLAS_NUM_THREADS := 1

test: .venv/tools
	$(BIN)/pytest -n 3 --dist worksteal $(ARGS)

bench: .venv/tools
	@$(BIN)/pip install --quiet --editable '.[bench]'
	@$(BIN)/python -m benchmarks $(ARGS)

drill: .venv/tools
	$(BIN)/pitchline drill --quick $(ARGS)

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/tools: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@# Tests use only its codec; its dependencies would downgrade paho-mqtt.
	$(BIN)/pip install --quiet --no-deps pysparkplug==0.6.1
	@touch $@ .venv/product
