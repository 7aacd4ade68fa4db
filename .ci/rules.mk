# The linters. `make tidy/FILE.c` checks one file.

C_FILES := $(foreach kind,*.c *.cc *.h,$(call find,$(FOLDERS) include tests benchmarks docs,$(kind)))
PYTHON_FILES := $(call find,python tests benchmarks docs .ci,*.py)
SHELL_FILES = $(call find,tests benchmarks docs,*.sh) $(shell grep -rlE '^.!/bin/(ba)?sh' .ci)
TIDY_GOALS := $(addprefix tidy/,$(filter %.c %.cc,$(C_FILES)))

.PHONY: lint format lint-format lint-scripts tidy $(TIDY_GOALS)

lint: lint-format lint-scripts tidy ## run every linter
tidy: $(TIDY_GOALS)

format: ## format the C files
	clang-format -i $(C_FILES)

lint-format:
	@clang-format --dry-run -Werror $(C_FILES)

lint-scripts:
	shellcheck $(SHELL_FILES)
	flake8 --max-line-length 120 $(PYTHON_FILES)
	mypy --strict $(filter-out tests/%,$(PYTHON_FILES))

# The analyzer follows a function for at most this many steps, a third of its default, so that CI ends in time.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=75000

$(TIDY_GOALS): tidy/%: | $(GENERATED)
	@clang-tidy --quiet $* -- $(ANALYZER) $(if $(filter %.cc,$*),-std=c++17 $(filter-out -std=%,$(LANGUAGE)),$(LANGUAGE)) 2>/dev/null
