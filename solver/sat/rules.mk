# The factoring measurement in docs/benchmarks.md.

.PHONY: bench-factoring

bench-factoring: $(PROGRAMS) ## --solve on products of two primes, beside cadical
	BIN=$(BUILD)/bin $(PYTHON) benchmarks/factoring.py
