$(BUILD)/tests/api/test_allocation: private ALL_LDFLAGS += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free

# What CI runs under ThreadSanitizer: the unit tests that start threads.
.PHONY: thread-tests
thread-tests: $(patsubst %.c,run/%,$(shell grep -lE 'team_create|pthread_create' $(call find,tests,test_*.c)))

# Turkish has a decimal comma, and a small form of I that is not i.
run/tests/api/test_hosts: $(BUILD)/locales/tr_TR
$(BUILD)/locales/tr_TR: | $(READY)
	@mkdir -p $(@D)
	localedef -i tr_TR -f ISO-8859-9 $@

run/tests/api/test_libraries: $(BUILD)/tests/api/wide_metis.so
$(BUILD)/tests/api/wide_metis.so: tests/api/wide_metis.c | $(READY)
	@mkdir -p $(@D)
	$(CC) -shared -fPIC -Wl,-soname,libmetis.so.5 $< -o $@
