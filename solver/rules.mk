# Under AddressSanitizer most of the tests' time goes into the inner loops of these two files. They run three times as
# fast if their local variables may stay in registers. Every access to other memory is still checked.
ifneq ($(findstring address,$(SANITIZE)),)
$(BUILD)/solver/contract/tile.o $(BUILD)/solver/plan/anneal.o: ALL_CFLAGS += -O2 -fno-sanitize-address-use-after-scope
endif
