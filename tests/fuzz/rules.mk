# libFuzzer under ASan and UBSan, one reader after another. A finding lands in $(FUZZ_BUILD)/findings; once it is
# mended, move it to tests/fuzz/corpus/READER/, which the tests replay.

FUZZ_READERS ?= $(notdir $(wildcard tests/fuzz/corpus/*))
FUZZ_SECONDS ?= 600
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_GOALS := $(addprefix fuzz/,$(FUZZ_READERS))

.PHONY: fuzz fuzzer $(FUZZ_GOALS)

fuzz: $(FUZZ_GOALS) ## fuzz every reader for FUZZ_SECONDS (needs clang and libclang-rt-dev)

fuzzer:
	$(MAKE) BUILD=$(FUZZ_BUILD) CC=clang CXX=clang++ SANITIZE=address,undefined,fuzzer-no-link CFLAGS='-O1 -g' \
	  $(FUZZ_BUILD)/fuzzer

$(FUZZ_GOALS): fuzz/%: fuzzer
	@mkdir -p $(FUZZ_BUILD)/corpus/$* $(FUZZ_BUILD)/findings
	FUZZ_READER=$* $(FUZZ_BUILD)/fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=20 -verbosity=0 \
	  -print_funcs=0 -print_final_stats=1 -artifact_prefix=$(FUZZ_BUILD)/findings/$*- \
	  $(FUZZ_BUILD)/corpus/$* tests/fuzz/corpus/$*

FUZZ_TARGETS := $(call objects,tests/fuzz/target.c tests/fuzz/stored.c)

$(BUILD)/fuzzer: $(BUILD)/tests/fuzz/fuzzer.o $(FUZZ_TARGETS) $(SUPPORT) $(INTERNAL)
	$(CXX) $(ALL_LDFLAGS) -fsanitize=fuzzer $^ -lcmocka $(LDLIBS) -o $@

$(BUILD)/tests/fuzz/test_corpus: $(FUZZ_TARGETS)
