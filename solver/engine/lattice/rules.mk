# The paper's experiments, and the measurements beside them in docs/paper.md.

.PHONY: figures bench-compression bench-product

FIGURES_SIZE ?= quick
FIGURES_FOLDER ?= $(BUILD)/figures

$(BUILD)/benchmarks/bonds: $(BUILD)/benchmarks/bonds.o $(INTERNAL)
	$(CC) $(ALL_LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

run/tests/solver/engine/lattice/test_paper.py: $(BUILD)/benchmarks/bonds

figures: $(PROGRAMS) $(BUILD)/benchmarks/bonds ## the paper's figures; FIGURES_SIZE=full for its ensembles
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/figures.py --size $(FIGURES_SIZE) --folder $(FIGURES_FOLDER)

bench-compression: $(PROGRAMS) ## --method icd with and without its sweeps
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/compression.py --cases $(CASES) --seconds 4 'generated/*'
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/compression.py --cases $(CASES) --seconds 1 'public/*'

$(BUILD)/benchmarks/product: $(BUILD)/benchmarks/product.o $(INTERNAL)
	$(CC) $(ALL_LDFLAGS) $^ $(LDLIBS) -o $@

bench-product: $(BUILD)/benchmarks/product ## the modular product beside dgemm
	@$<
