# The tests of the vector kernels once more, with AVX2 and AVX-512 emulated, so that every machine checks how they use
# their lanes. The emulated kernels are linked ahead of the library's own.

EMULATED := $(BUILD)/tests/emulated
KERNEL_TESTS := tests/solver/algebra/test_kernels tests/solver/contract/test_pairing
EMULATED_KERNELS := $(EMULATED)/solver/algebra/kernels.o $(EMULATED)/solver/contract/tile.o
EMULATED_TESTS := $(KERNEL_TESTS:%=$(EMULATED)/%)
EMULATED_GOALS := $(EMULATED_TESTS:$(BUILD)/%=run/%)

$(EMULATED)/%.o: %.c $(ASSERTS_STAMP) | $(READY)
	@mkdir -p $(@D)
	$(CC) -DSIMD_EMULATED -isystem tests/emulated $(ALL_CFLAGS) -O0 -Wno-psabi -MMD -MP -c $< -o $@

$(EMULATED_TESTS): %: %.o $(EMULATED_KERNELS) $(INTERNAL)
	$(CC) $(ALL_LDFLAGS) $^ -lcmocka $(LDLIBS) -o $@

$(EMULATED_GOALS): run/%: $(BUILD)/%
	@$(call quietly,$<)

unit-tests: $(EMULATED_GOALS)

.PHONY: kernel-tests
kernel-tests: $(KERNEL_TESTS:%=run/%) run/tests/api/test_hosts ## test the code that depends most on the processor

-include $(EMULATED_KERNELS:.o=.d) $(EMULATED_TESTS:=.d)
