# Tests, lint, benchmark and fuzzing. Included by the Makefile.

# Measured data that may not be redistributed: this file, and others beside it. What needs them is
# skipped where they are absent.
SCRATCH_ASSAY ?= ../shared/data/scratch-assay.csv
FUZZ_SECONDS ?= 300
FUZZERS := statements table

UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
SLOW_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/slow/test_*.c))
# These would double the time of `make test`, so `make test-long` runs them.
LONG_TESTS := tests/cli/test_real_data.sh tests/terminal/test_monkey.sh tests/cli/test_install.sh
SCRIPT_TESTS ?= $(filter-out $(LONG_TESTS),$(wildcard tests/terminal/test_*.sh tests/cli/test_*.sh))
MONKEY := $(BUILD)/tests/terminal/monkey
BENCH := $(BUILD)/tests/bench/bench
C_FILES := $(wildcard src/*/*.c include/*/*.h tests/*/*.[ch])
SCRIPTS := $(wildcard .ci/*) src/problem/embed.sh tests/run $(wildcard tests/*.sh tests/*/*.sh) \
	data/completion/pdewalk.bash
SUBMAKE = $(MAKE) --no-print-directory $(JOBS)
RUN_TESTS = PDEWALK=$(abspath $(PROGRAM)) MONKEY=$(abspath $(MONKEY)) SANITIZE=$(SANITIZE) \
	SCRATCH_ASSAY=$(abspath $(SCRATCH_ASSAY)) bash tests/run

.PHONY: test test-long test-threads test-slow bench fuzzers fuzz lint format tidy
.SECONDARY:

TEST_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,tests/unit/support.c $(wildcard tests/unit/known*.c))
$(UNIT_TESTS) $(SLOW_TESTS): %: %.o $(TEST_SUPPORT) $(LIBRARY)
	@$(LINK) -o $@ $^ -lcmocka $(LIBS)

$(MONKEY): $(MONKEY).o $(LIBRARY)
	@$(LINK) -o $@ $^ -lutil $(LIBS)

test:
	@$(PACKAGES) install build test
	@$(SUBMAKE) $(PROGRAM) $(UNIT_TESTS) $(MONKEY)
	@$(RUN_TESTS) $(UNIT_TESTS) $(SCRIPT_TESTS)

test-long:
	@$(MAKE) --no-print-directory test UNIT_TESTS= SCRIPT_TESTS="$(LONG_TESTS)"

# What starts and cancels jobs, under ThreadSanitizer.
test-threads:
	@$(MAKE) --no-print-directory test SANITIZE=thread UNIT_TESTS= \
		SCRIPT_TESTS="tests/terminal/test_monkey.sh tests/terminal/test_checks.sh tests/cli/test_threads.sh"

test-slow:
	@$(PACKAGES) install build test
	@$(SUBMAKE) $(PROGRAM) $(SLOW_TESTS)
	@SEED_COUNT=20 $(RUN_TESTS) $(SLOW_TESTS) tests/cli/test_posteriors.sh

# The peers are built at plain -O2, as their users would.
$(BUILD)/tests/bench/peers.o: COMPILE = $(CC) $(BASE_FLAGS) $(LIBRARY_FLAGS) -O2
$(BENCH): $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/bench/*.c)) $(LIBRARY)
	@$(LINK) -o $@ $^ -lsundials_cvode -lsundials_nvecserial -lutil $(LIBS)

# ROWS=general, say, measures only that group of rows.
bench:
	@$(PACKAGES) install build bench
	@$(SUBMAKE) $(PROGRAM) $(BENCH)
	@$(BENCH) $(PROGRAM) "$(SCRATCH_ASSAY)" $(ROWS)

$(BUILD)/tests/fuzz/%: $(BUILD)/tests/fuzz/%.o $(LIBRARY)
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBS)

fuzzers:
	@$(PACKAGES) install build fuzz
	@$(SUBMAKE) CC=clang BUILD=build/fuzz SANITIZE=fuzzer-no-link,address,undefined \
		$(FUZZERS:%=build/fuzz/tests/fuzz/%)

# Findings are left in build/fuzz/.
fuzz: $(FUZZERS:%=fuzz-%)
fuzz-%: fuzzers
	@mkdir -p build/fuzz/corpus-$*
	cd build/fuzz && tests/fuzz/$* -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=10 \
		-dict=$(abspath tests/fuzz/words.dict) corpus-$* $(abspath data)

format:
	clang-format -i $(C_FILES)

lint:
	@$(PACKAGES) install build test bench lint
	@clang-format --dry-run -Werror $(C_FILES)
	@shellcheck -x $(SCRIPTS)
	mandoc -Tlint -Wwarning man/*
	@$(SUBMAKE) BUILD=build/strict CFLAGS='-O2 -Werror' all
	@$(SUBMAKE) BUILD=build/clang CC=clang CFLAGS='-O1 -Werror' all
	build/clang/pdewalk reproduce >/dev/null
	@$(SUBMAKE) tidy

tidy: $(addprefix tidy/,$(filter %.c,$(C_FILES)))
tidy/%:
	@clang-tidy --quiet $* -- $(BASE_FLAGS) $(LIBRARY_FLAGS) 2>&1 | \
		{ ! grep -v 'warnings\{0,1\} generated\.$$'; }
