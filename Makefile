# Builds the programs and libicd into $(BUILD). `make help` lists the goals.
#
#   BUILD=DIR            where to build
#   SANITIZE=LIST        address,undefined or thread; builds in a folder of its own
#   WERROR=1             warnings are errors
#   ASSERTS=1 or 0       check invariants; on by default with WERROR, with SANITIZE, and when a goal is a test
#   EMULATOR=COMMAND     runs the unit tests of a cross build, such as qemu-aarch64

VERSION := 1.1.0
comma := ,
BUILD ?= build$(if $(SANITIZE),/$(subst $(comma),-,$(SANITIZE)))
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
PYTHON ?= python3
CASES ?= ../shared/cases

TEST_GOALS := $(filter test %-test %-tests run/%,$(MAKECMDGOALS))
export ASSERTS ?= $(if $(WERROR)$(SANITIZE)$(TEST_GOALS),1,0)

WARNINGS := -Wall -Wextra -Wconversion -Wstrict-prototypes -Wmissing-prototypes $(if $(WERROR),-Werror)
SANITIZERS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
LANGUAGE = -std=gnu11 -D_GNU_SOURCE -DICD_BUILD_VERSION='"$(VERSION)"' -I. -I$(BUILD) -Iinclude $(LIBRARY_HEADERS) $(CPPFLAGS)
# One set of objects serves the programs and both libraries.
ALL_CFLAGS = $(LANGUAGE) -pthread -fPIC -fvisibility=hidden -ffunction-sections -fdata-sections $(WARNINGS) \
  $(SANITIZERS) $(if $(filter 0,$(ASSERTS)),-DNDEBUG) $(CFLAGS)
ALL_LDFLAGS = -pthread -Wl,--as-needed -Wl,--gc-sections $(SANITIZERS) $(LDFLAGS)
# OpenBLAS and LAPACKE are opened when they are first needed.
LDLIBS = -lz -llzma -lbz2 -lzstd -lcadical -lstdc++ -lxxhash -lgmp -lm -ldl
# Loading the C++ library would double a program's start-up time.
PROGRAM_LIBS = $(if $(SANITIZE),$(LDLIBS),-static-libgcc $(LDLIBS:-lstdc++=-l:libstdc++.a))

# The files of some folders, and of the folders in them, that match a pattern.
find = $(sort $(foreach folder,$1,$(wildcard $(folder)/$2 $(folder)/*/$2 $(folder)/*/*/$2 $(folder)/*/*/*/$2)))
objects = $(patsubst %,$(BUILD)/%.o,$(basename $1))

FOLDERS := common frontend compiler solver
SOURCES := $(filter-out compiler/cli/% solver/cli/%,$(call find,$(FOLDERS),*.c) $(call find,$(FOLDERS),*.cc))
SCANNERS := $(patsubst %.l,$(BUILD)/%.lex.c,$(call find,$(FOLDERS),*.l))
PARSERS := $(patsubst %.y,$(BUILD)/%.tab.c,$(call find,$(FOLDERS),*.y))
GENERATED := $(SCANNERS) $(PARSERS)
OBJECTS := $(call objects,$(SOURCES)) $(GENERATED:.c=.o)
INTERNAL := $(BUILD)/libicd-internal.a
PROGRAMS := $(foreach main,$(wildcard compiler/cli/cnf2vertex.c solver/cli/icd-solve.c compiler/cli/vtx.c), \
  $(BUILD)/bin/$(basename $(notdir $(main))))
NAMES := $(notdir $(PROGRAMS))
MANUALS := $(NAMES:%=$(BUILD)/man/%.1)
COMPLETIONS := $(NAMES:%=$(BUILD)/completions/%)
SONAME := libicd.so.$(firstword $(subst ., ,$(VERSION)))
LIBRARIES := $(BUILD)/lib/libicd.so.$(VERSION) $(BUILD)/lib/libicd.a

UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(call find,tests,test_*.c))
SCRIPT_TESTS := $(call find,tests,test_*.py)
SUPPORT := $(call objects,$(wildcard tests/support/*.c))

.PHONY: FORCE all programs help deps demo test unit-tests script-tests case-tests bench clean install uninstall dist deb
.DELETE_ON_ERROR:
.SECONDARY:
.SUFFIXES:
MAKEFLAGS += --no-builtin-rules

all: programs $(LIBRARIES) $(MANUALS) $(COMPLETIONS) ## the programs, the libraries and the manual pages
programs: $(PROGRAMS)

help: ## this list
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1\t\2/p' $(filter-out %.d,$(MAKEFILE_LIST)) | expand -t 16

clean: ## remove what was built
	rm -rf $(BUILD)

# Packages. Whatever needs one waits for $(READY), so `deps` finishes first even under -j.

PACKAGES := gcc g++ make flex bison pkg-config python3 libgmp-dev libopenblas-dev liblapacke-dev \
  liblzma-dev libbz2-dev libzstd-dev \
  zlib1g-dev libcadical-dev libxxhash-dev libmetis-dev libcmocka-dev libopenblas0-serial libsimde-dev cadical gnuplot-nox parallel \
  xz-utils bzip2 zstd time locales dpkg-dev groff-base berkeley-abc yosys
READY := $(filter deps,$(MAKECMDGOALS))

deps: ## install the Debian packages that are missing
	@.ci/install-packages $(PACKAGES)

$(filter-out deps,$(MAKECMDGOALS)) all programs $(PROGRAMS): | $(READY)

# Compiling

$(BUILD)/%.lex.c $(BUILD)/%.lex.h: %.l | $(READY)
	@mkdir -p $(@D)
	flex --header-file=$(BUILD)/$*.lex.h -o $(BUILD)/$*.lex.c $<

$(BUILD)/%.tab.c $(BUILD)/%.tab.h: %.y | $(READY)
	@mkdir -p $(@D)
	bison -Wall $(if $(WERROR),-Werror) --header=$(BUILD)/$*.tab.h -o $(BUILD)/$*.tab.c $<

# Objects depend on this stamp, so that switching asserts on or off compiles them again.
ASSERTS_STAMP := $(BUILD)/asserts-$(ASSERTS).stamp
$(ASSERTS_STAMP): $(if $(wildcard $(ASSERTS_STAMP)),,FORCE)
	@mkdir -p $(@D)
	@rm -f $(BUILD)/asserts-*.stamp
	@touch $@

# Distributions keep these headers in different places, and a plain cblas.h may belong to another BLAS.
headers_of = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --silence-errors --cflags-only-I $1))
$(BUILD)/solver/algebra/blas.o tidy/solver/algebra/blas.c: \
  private LIBRARY_HEADERS = $(call headers_of,openblas) $(call headers_of,lapacke)

$(GENERATED:.c=.o): WARNINGS := -Wall -Wno-unused-function
$(GENERATED:.c=.o): %.o: %.c $(ASSERTS_STAMP) | $(GENERATED)
	$(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/%.o: %.c $(ASSERTS_STAMP) | $(GENERATED) $(READY)
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/%.o: %.cc $(ASSERTS_STAMP) | $(READY)
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(filter-out -std=% -W%-prototypes,$(ALL_CFLAGS)) -MMD -MP -c $< -o $@

# Appending to a fresh archive keeps objects of one name from different folders apart.
$(INTERNAL): $(OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/bin/cnf2vertex: $(call objects,$(wildcard compiler/cli/cnf2vertex*.c))
$(BUILD)/bin/vtx: $(call objects,$(wildcard compiler/cli/vtx*.c))
$(BUILD)/bin/icd-solve: $(call objects,$(wildcard solver/cli/*.c))
$(PROGRAMS): $(INTERNAL)
	@mkdir -p $(@D)
	$(CC) $(ALL_LDFLAGS) $(filter %.o,$^) $(INTERNAL) $(PROGRAM_LIBS) -o $@

# The libraries hold what the API needs, and export nothing else.

API := $(call objects,common/handle.c $(wildcard compiler/api/*.c solver/api/*.c))

$(BUILD)/lib/libicd.so.$(VERSION): $(API) $(INTERNAL)
	@mkdir -p $(@D)
	echo '{ global: icd_*; local: *; };' >$(BUILD)/exports.map
	$(CC) -shared $(ALL_LDFLAGS) -Wl,-soname,$(SONAME),--version-script,$(BUILD)/exports.map,-z,defs $^ $(LDLIBS) -o $@
	ln -sf $(@F) $(@D)/$(SONAME)
	ln -sf $(SONAME) $(@D)/libicd.so

$(BUILD)/lib/libicd.a: $(API) $(INTERNAL)
	@mkdir -p $(@D)
	$(LD) -r --force-group-allocation $^ -o $(BUILD)/libicd.o
	objcopy --localize-hidden $(BUILD)/libicd.o
	objcopy --wildcard --keep-global-symbol='icd_*' $(BUILD)/libicd.o
	$(AR) rcs $@ $(BUILD)/libicd.o

$(BUILD)/man/%.1: $(BUILD)/bin/%
	@mkdir -p $(@D)
	$< --help=man >$@

$(BUILD)/completions/%: $(BUILD)/bin/%
	@mkdir -p $(@D)
	$< --help=bash >$@

# Installing

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
DOCS := README.md CHANGELOG.md LICENSE $(filter-out %/rules.mk %.pyc,$(call find,docs,*.*))
into = "$(DESTDIR)$1"

define PKG_CONFIG_FILE
prefix=$(PREFIX)
libdir=$(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR))

Name: icd
Description: Exact model counting
Version: $(VERSION)
Requires: gmp
Cflags: -I$${prefix}/include
Libs: -L$${libdir} -licd
Libs.private: $(LDLIBS) -pthread
endef

# The loader's cache is renewed only by a real installation, and only root can.
renew_cache = $(if $(DESTDIR),,if [ "$$(id -u)" = 0 ]; then ldconfig; fi)

install: export PKG_CONFIG_TEXT = $(PKG_CONFIG_FILE)
install: all ## install under PREFIX (/usr/local), staged in DESTDIR
	install -D -m 755 -t $(call into,$(PREFIX)/bin) $(PROGRAMS)
	install -D -m 644 -t $(call into,$(PREFIX)/include/icd) include/icd/icd.h
	install -D -m 644 -t $(call into,$(LIBDIR)) $(LIBRARIES)
	ln -sf libicd.so.$(VERSION) $(call into,$(LIBDIR)/$(SONAME))
	ln -sf $(SONAME) $(call into,$(LIBDIR)/libicd.so)
	echo "$$PKG_CONFIG_TEXT" | install -D -m 644 /dev/stdin $(call into,$(LIBDIR)/pkgconfig/icd.pc)
	install -D -m 644 -t $(call into,$(PREFIX)/share/man/man1) $(MANUALS)
	install -D -m 644 -t $(call into,$(PREFIX)/share/bash-completion/completions) $(COMPLETIONS)
	@for file in $(wildcard $(DOCS)); do \
	  install -D -m "$$([ -x $$file ] && echo 755 || echo 644)" $$file $(call into,$(PREFIX)/share/doc/icd/$$file) || exit; \
	done
	@$(renew_cache)

uninstall: ## remove what install put there
	rm -f $(foreach name,$(NAMES),$(call into,$(PREFIX)/bin/$(name)) $(call into,$(PREFIX)/share/man/man1/$(name).1) \
	  $(call into,$(PREFIX)/share/bash-completion/completions/$(name)))
	rm -f $(foreach name,$(notdir $(LIBRARIES)) $(SONAME) libicd.so pkgconfig/icd.pc,$(call into,$(LIBDIR)/$(name)))
	rm -rf $(call into,$(PREFIX)/include/icd) $(call into,$(PREFIX)/share/doc/icd)
	@$(renew_cache)

dist: ## pack the committed sources as build/icd-VERSION.tar.gz
	@mkdir -p $(BUILD)
	git archive --prefix=icd-$(VERSION)/ -o $(BUILD)/icd-$(VERSION).tar.gz HEAD

deb: all ## build a Debian package in build/
	rm -rf $(BUILD)/deb
	$(MAKE) -s install DESTDIR=$(abspath $(BUILD))/deb/debian/icd PREFIX=/usr LIBDIR=/usr/lib/$$($(CC) -print-multiarch)
	.ci/pack-deb $(BUILD)/deb $(VERSION) $(BUILD)

# Tests run from the top folder, and find the programs through $ICD_BUILD.

$(UNIT_TESTS): %: %.o $(SUPPORT) $(INTERNAL)
	$(CC) $(ALL_LDFLAGS) $(filter %.o,$^) $(INTERNAL) -lcmocka $(LDLIBS) -o $@

export ICD_BUILD := $(abspath $(BUILD))
export ICD_SANITIZE := $(SANITIZE)

test: unit-tests script-tests case-tests ## run the tests
unit-tests: $(UNIT_TESTS:$(BUILD)/%=run/%)
script-tests: $(SCRIPT_TESTS:%=run/%)

# A test's output is shown only when it fails.
quietly = mkdir -p $(dir $(BUILD)/$*); if $1 >$(BUILD)/$*.log 2>&1; then echo "ok   $*"; \
  else cat $(BUILD)/$*.log; echo "FAIL $*"; exit 1; fi

$(UNIT_TESTS:$(BUILD)/%=run/%): run/%: $(BUILD)/% | $(READY)
	@$(call quietly,$(EMULATOR) $<)

$(SCRIPT_TESTS:%=run/%): run/%: all | $(READY)
	@$(call quietly,PYTHONPATH=tests/support $(PYTHON) -m unittest discover -s $(dir $*) -p $(notdir $*))

# The collection of cases is not part of the project. Its checker runs the programs in build/bin.
QUICK_CASES := 'edge/*' 'circuits/*'
case-tests: $(PROGRAMS)
ifeq ($(BUILD),build)
	@if [ -x $(CASES)/check.py ]; then $(CASES)/check.py --seconds 10 $(QUICK_CASES); fi
endif

demo: $(PROGRAMS) ## compile a formula to a cylinder and count it
	@PATH="$(ICD_BUILD)/bin:$$PATH" docs/examples/demo.sh

BENCH_CASES ?= 'generated/*' 'public/*' 'competition/*'
BENCH_SECONDS ?= 10
BENCH_TABLE ?= $(BUILD)/bench.tsv

# Without a collection of cases, it times formulas that it generates.
BENCH_FOLDER := $(if $(wildcard $(CASES)/expected.tsv)$(filter-out file,$(origin CASES)),$(CASES),$(BUILD)/cases)

$(BUILD)/cases/expected.tsv: benchmarks/families.py
	@echo "There are no cases in $(CASES), so some are generated. docs/benchmarks.md says where to get the public files."
	$(PYTHON) $< $(@D)

bench: $(PROGRAMS) $(BENCH_FOLDER)/expected.tsv ## time both steps beside the installed peers
	rm -f $(BENCH_TABLE)
	$(PYTHON) benchmarks/bench.py --cases $(BENCH_FOLDER) --seconds $(BENCH_SECONDS) --table $(BENCH_TABLE) $(BENCH_CASES)
	$(PYTHON) benchmarks/report.py $(BENCH_TABLE)

include $(call find,$(FOLDERS) tests benchmarks docs .ci,rules.mk)
-include $(call find,$(addprefix $(BUILD)/,$(FOLDERS) tests benchmarks),*.d)
