# The benchmark of exhaustive simulation. It needs NumPy.

.PHONY: bench-simulation

bench-simulation: $(PROGRAMS) ## circuits of 16 to 32 inputs, beside NumPy over all inputs
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/simulation.py
