# The model-based tester. `make test` runs its first seeds.

TESTER := $(BUILD)/tests/tester/test_model
TESTER_SECONDS ?= 1800
TESTER_SEED ?= $(shell date +%s)000000

$(TESTER): $(call objects,$(wildcard tests/tester/*.c))

.PHONY: long-test
long-test: $(TESTER) ## run the model-based tester on new seeds for TESTER_SECONDS
	$< $(TESTER_SEED) $(TESTER_SECONDS)

thread-tests: run/tests/tester/test_model
