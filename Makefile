# make builds build/pdewalk. The other targets:
#   run, install, uninstall, dist, deb, test, test-long, test-slow, lint, format, bench, fuzz, clean
# SANITIZE=address,undefined or SANITIZE=thread builds and tests in a folder of its own.

PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
SANITIZE ?=

comma := ,
BUILD := build$(if $(SANITIZE),/$(subst $(comma),-,$(SANITIZE)))
PROGRAM := $(BUILD)/pdewalk
PACKAGES := sh .ci/packages

STRICT := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
BASE_FLAGS := -std=c11 -D_GNU_SOURCE -DNCURSES_WIDECHAR=1 -Iinclude
# Homebrew keeps its readline and ncurses off the usual paths, since macOS has others of those names.
BREW := $(shell brew --prefix 2>/dev/null)
PKG_CONFIG ?= pkg-config
FIND := PKG_CONFIG_PATH='$(PKG_CONFIG_PATH)$(if $(BREW),:$(BREW)/opt/readline/lib/pkgconfig:$(BREW)/opt/ncurses/lib/pkgconfig)' $(PKG_CONFIG)
# One at a time, so that a library without a .pc file does not hide the others.
LIBRARY_FLAGS := $(foreach name,gsl ncursesw readline,$(shell $(FIND) --cflags-only-I $(name) 2>/dev/null))
libraries = $(shell $(FIND) --libs $(1) 2>/dev/null || echo $(2))
SANITIZE_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
COMPILE = $(CC) $(BASE_FLAGS) $(LIBRARY_FLAGS) $(CPPFLAGS) $(STRICT) -fno-math-errno \
	-ftree-vectorize -pthread $(CFLAGS) $(SANITIZE_FLAGS) -MMD -MP
LINK = $(CC) -pthread $(CFLAGS) $(SANITIZE_FLAGS) $(LDFLAGS)
LIBS := $(call libraries,readline,-lreadline) $(call libraries,ncursesw,-lncursesw) \
	$(call libraries,gsl,-lgsl -lgslcblas) -lm

SOURCES := $(wildcard src/*/*.c)
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/embedded.o
# Vector code is built once more for each instruction set, and chosen at run time.
ifneq ($(filter x86_64-% amd64-%,$(shell $(CC) -dumpmachine)),)
SIMD := $(basename $(wildcard src/*/*_simd.c))
OBJECTS += $(SIMD:%=$(BUILD)/%.avx2.o) $(SIMD:%=$(BUILD)/%.avx512.o)
endif
MAIN := $(BUILD)/src/cli/main.o
LIBRARY := $(BUILD)/libpdewalk.a
JOBS = $(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))

.PHONY: all run install uninstall dist deb clean have-libraries
.DELETE_ON_ERROR:

all: $(PROGRAM)

have-libraries:
	@CC='$(CC) $(CPPFLAGS) $(LIBRARY_FLAGS)' $(PACKAGES) check build

$(PROGRAM): $(MAIN) $(LIBRARY)
	@echo "  LD $@"
	@$(LINK) -o $@ $^ $(LIBS)

$(LIBRARY): $(filter-out $(MAIN),$(OBJECTS))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/%.o: %.c | have-libraries
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -c -o $@ $<

$(BUILD)/%.avx2.o: %.c | have-libraries
	@mkdir -p $(@D)
	@$(COMPILE) -DSIMD_AVX2 -mavx2 -mfma -ffp-contract=fast -c -o $@ $<

$(BUILD)/%.avx512.o: %.c | have-libraries
	@mkdir -p $(@D)
	@$(COMPILE) -DSIMD_AVX512 -mavx512f -mavx512dq -mfma -ffp-contract=fast -c -o $@ $<

$(BUILD)/embedded.c: src/problem/embed.sh $(wildcard data/* data/*/*)
	@mkdir -p $(@D)
	@sh src/problem/embed.sh data > $@

$(BUILD)/embedded.o: $(BUILD)/embedded.c | have-libraries
	@$(COMPILE) -c -o $@ $<

run:
	@$(PACKAGES) install build
	@$(MAKE) --no-print-directory $(JOBS) all
	@$(PROGRAM)

# Each entry is a source, then its place under the prefix.
INSTALLED := man/pdewalk.1:share/man/man1/pdewalk.1 \
	man/pdewalk-problem.5:share/man/man5/pdewalk-problem.5 \
	man/pdewalk-method.7:share/man/man7/pdewalk-method.7 \
	man/pdewalk-examples.7:share/man/man7/pdewalk-examples.7 \
	data/completion/pdewalk.bash:share/bash-completion/completions/pdewalk \
	data/completion/pdewalk.zsh:share/zsh/site-functions/_pdewalk \
	data/cell-invasion.csv:share/pdewalk/cell-invasion.csv \
	data/soil-temperature.csv:share/pdewalk/soil-temperature.csv

install: $(PROGRAM)
	install -d "$(DESTDIR)$(PREFIX)/bin"
	install -m 755 $(PROGRAM) "$(DESTDIR)$(PREFIX)/bin/pdewalk"
	@set -e; for entry in $(INSTALLED); do \
		target="$(DESTDIR)$(PREFIX)/$${entry#*:}"; \
		install -d "$${target%/*}"; install -m 644 "$${entry%:*}" "$$target"; \
	done

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/pdewalk"
	@for entry in $(INSTALLED); do rm -f "$(DESTDIR)$(PREFIX)/$${entry#*:}"; done

VERSION := $(shell sed -n 's/.*PDEWALK_VERSION "\(.*\)"/\1/p' include/cli/arguments.h)
RELEASE := pdewalk-$(VERSION)

dist:
	@rm -rf build/$(RELEASE)
	@mkdir -p build/$(RELEASE)
	@cp -R .ci .clang-format .clang-tidy Makefile README.md data include man src tests build/$(RELEASE)
	@tar -czf build/$(RELEASE).tar.gz -C build $(RELEASE)
	@rm -rf build/$(RELEASE)
	@echo build/$(RELEASE).tar.gz

deb: $(PROGRAM)
	@$(PACKAGES) check deb
	@rm -rf build/deb
	@$(MAKE) --no-print-directory -s install DESTDIR=build/deb/root PREFIX=/usr
	@sh .ci/deb build/deb $(VERSION) build

clean:
	rm -rf build

include tests/tests.mk
-include $(wildcard $(BUILD)/*/*/*.d)
