# The paper's experiments, and the timings of its method.

.PHONY: figures open-choices bench-lattice bench-compression bench-product

FIGURES_SIZE ?= quick
FIGURES_FOLDER ?= $(BUILD)/figures

$(BUILD)/benchmarks/bonds: $(BUILD)/benchmarks/bonds.o $(INTERNAL)
	$(CC) $(ALL_LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

run/tests/solver/engine/lattice/test_paper.py: $(BUILD)/benchmarks/bonds

figures: $(PROGRAMS) $(BUILD)/benchmarks/bonds ## the paper's figures; FIGURES_SIZE=full for its ensembles
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/figures.py --size $(FIGURES_SIZE) --folder $(FIGURES_FOLDER)

open-choices: $(PROGRAMS) $(BUILD)/benchmarks/bonds ## the bonds under each choice that the paper leaves open
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/open_choices.py

bench-lattice: $(PROGRAMS) ## the paper's method on random cylinders: exact, with SVDs, and --solve
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/lattice.py

bench-compression: $(PROGRAMS) ## --method icd with and without its sweeps
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/compression.py --cases $(CASES) --seconds 4 'generated/*'
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/compression.py --cases $(CASES) --seconds 1 'public/*'

$(BUILD)/benchmarks/product: $(BUILD)/benchmarks/product.o $(INTERNAL)
	$(CC) $(ALL_LDFLAGS) $^ $(LDLIBS) -o $@

bench-product: $(BUILD)/benchmarks/product ## the modular product beside dgemm
	@$<
