# Each target is the only command needed on a fresh clone.

PYTHON ?= python3
BIN := .venv/bin
GMSH_LIBRARIES := libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1

export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo test lint install

demo: install
	$(BIN)/wickfem run fem/examples/sbia-ts3.toml -o results/sbia-ts3

test: install
	$(BIN)/pytest -n 2

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: .venv/installed
	@$(BIN)/python -c "import gmsh" 2>/dev/null || { \
	  [ "$$(id -u)" = 0 ] || sudo="sudo -n"; \
	  command -v apt-get >/dev/null && { $$sudo apt-get update -qq; \
	  $$sudo env DEBIAN_FRONTEND=noninteractive \
	    apt-get install -y -qq --no-install-recommends $(GMSH_LIBRARIES); } || \
	  echo "Gmsh cannot load. On Debian or Ubuntu: sudo apt-get install $(GMSH_LIBRARIES)" >&2; }

.venv/installed: pyproject.toml
	[ -x $(BIN)/pip ] || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
