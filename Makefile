PYTHON ?= python3
BIN := .venv/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

.PHONY: run check test lint browser bench pin lowest

run: .venv/runtime
	$(BIN)/queuemodels

# For use between commits: no browser, no test that is marked slow, and one case of each other.
check: lint
	$(PYTEST) --ignore tests/browser --quick

test: .venv/tools browser
	$(PYTEST)

lint: .venv/tools node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent check

# A Chromium on PATH is used if there is one; otherwise Debian's, and failing that Playwright's.
browser: .venv/tools
	@command -v chromium >/dev/null || command -v google-chrome >/dev/null \
		|| ([ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release \
			&& apt-get update -qq && apt-get install -y -qq chromium) \
		|| $(BIN)/playwright install --with-deps chromium

bench: .venv/tools browser
	$(BIN)/pip install -q -c requirements.txt -e '.[bench]'
	$(BIN)/python -m benchmarks $(ONLY)

# All cases of the quick tests, on the lowest version of each dependency that pyproject.toml allows.
lowest: .venv/tools
	$(BIN)/uv venv -q --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install -q --python .venv-lowest --resolution lowest-direct -e .
	$(BIN)/uv pip install -q --python .venv-lowest hypothesis mypy openpyxl pillow playwright pytest \
		pytest-xdist zxing-cpp
	$(subst $(BIN),.venv-lowest/bin,$(PYTEST)) --ignore tests/browser -m "not slow"

# Pins the newest versions that pyproject.toml allows.
pin: .venv/tools
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --upgrade --no-header --no-annotate \
		pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --upgrade --no-header --no-annotate \
		--extra dev -c requirements.txt pyproject.toml -o requirements-dev.txt

.venv/runtime: requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("queuemodels needs Python \
	3.11 or newer, and $(PYTHON) is %d.%d. Install one, and name it: make run PYTHON=python3.13" \
	% sys.version_info[:2])'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r requirements.txt
	$(BIN)/pip install -q --no-deps -e .
	touch $@

.venv/tools: .venv/runtime requirements-dev.txt
	$(BIN)/pip install -q -r requirements-dev.txt
	touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --silent --ignore-scripts
