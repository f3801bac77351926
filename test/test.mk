# Tests, lint, fuzzing and benchmarks. The top Makefile includes this.

.PHONY: check test test-programs sanitized fuzzer lint fuzz bench

UNITS = $(patsubst test/unit/%.c,$(BUILD)/unit/%,$(filter-out %/support.c,$(wildcard test/unit/*.c)))
SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
# The tests start thousands of processes, which start sooner this way. clang needs no -static-*.
SANITIZER_LINKING = -no-pie $(if $(findstring clang,$(shell $(CC) --version)),,-static-libasan -static-libubsan)
SOURCES = $(wildcard common/*/*.c tools/*.c)
SCRIPTS = .ci/run test/run test/*/run test/check-layout test/rerun-examples test/release/commands test/*.bats test/*.bash test/bench/*.bash share/scripts/* share/completion/* share/studies/*/job \
    $(shell grep -lE '^.!.*(/sh|bash)$$' share/studies/bin/* share/lammps/examples/*)
JOBS ?= $(shell nproc)
PARALLEL_MAKE = $(MAKE) -s --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(call quote,$(JOBS)))
FUZZ_SECONDS ?= 60
# The steps that clang's analyser may take in one function. Its own default, 225000, takes four times as long.
ANALYSIS_STEPS ?= 20000
ANALYSIS = -Xclang -analyzer-config -Xclang max-nodes=$(call quote,$(ANALYSIS_STEPS))

$(BUILD)/unit/%: $(BUILD)/obj/test/unit/%.o $(BUILD)/obj/test/unit/support.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call step,LINK,$@) $(COMPILE) $(LDFLAGS) $^ $(LIBS) -o $@

# The fuzzer is built from the folders that the readers use, and no others.
READERS = base statistics stream geometry potential order model frame_formats order_formats potential_formats
$(BUILD)/parsers: $(BUILD)/obj/test/fuzz/parsers.o $(filter $(foreach folder,$(READERS),$(BUILD)/obj/common/$(folder)/%),$(OBJECTS))
	$(call step,LINK,$@) $(COMPILE) -fsanitize=fuzzer $^ $(LIBS) -o $@

test-programs: all lammps $(UNITS)

sanitized: | $(SETUP)
	@$(MAKE) BUILD=$(BUILD)/sanitized LDFLAGS='$(SANITIZER_LINKING)' \
	    CFLAGS='-Og -g1 $(SANITIZERS)' CXXFLAGS='-Og -g1 $(SANITIZERS) -fno-sanitize=vptr' test-programs

fuzzer: | $(SETUP)
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang OPENMP= WARNINGS= $(BUILD)/fuzz/parsers \
	    CFLAGS='-O1 -g1 $(SANITIZERS) -fsanitize=fuzzer-no-link -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION'

check: | $(SETUP)
	@+$(PARALLEL_MAKE) lint test-programs sanitized fuzzer
	@JOBS=$(call quote,$(JOBS)) test/run $(BUILD) $(BUILD)/sanitized

test: test-programs
	@JOBS=$(call quote,$(JOBS)) test/run $(BUILD)

fuzz: fuzzer
	@test/fuzz/run $(BUILD)/fuzz/parsers -max_total_time=$(call quote,$(FUZZ_SECONDS))

bench: all | $(SETUP)
	-@$(MAKE) -s lammps
	@BUILD=$(call quote,$(abspath $(BUILD))) PLAIN=$(call quote,$(PLAIN)) test/bench/run $(call quote_each,$(CASES))

# A stamp for each folder of C, and each file of C++, lets lint run in parallel and only on what has
# changed. clang-tidy is slow to start, so it takes a whole folder at once.
HEADERS = $(wildcard common/*/*.h share/lammps/*.h test/unit/*.h) .clang-tidy
C_FOLDERS = $(sort $(dir $(SOURCES) $(wildcard test/*/*.c)))
LINTED = $(C_FOLDERS:%=$(BUILD)/lint/%c.ok) $(patsubst %,$(BUILD)/lint/%.ok,$(wildcard share/lammps/*.cpp))

.SECONDEXPANSION:
$(BUILD)/lint/%/c.ok: $$(wildcard $$*/*.c) $(HEADERS) | $(SETUP)
	@mkdir -p $(@D)
	$(if $(filter $<,$(SOURCES)),$(call step,TYPES,$*) $(CC) $(LANGUAGE) $(WARNINGS) $(OPENMP) -Werror -fsyntax-only $*/*.c)
	$(call step,TIDY,$*) clang-tidy --quiet $*/*.c -- $(LANGUAGE) $(ANALYSIS) 2>$@.log || { cat $@.log; false; }
	@touch $@

$(BUILD)/lint/%.cpp.ok: %.cpp $(HEADERS) | $(SETUP)
	@mkdir -p $(@D)
	$(call step,TYPES,$<) $(MPICXX) $(ADAPTER) $(WARNINGS) -Werror -fsyntax-only $<
	$(call step,TIDY,$<) clang-tidy --quiet $< -- $(ADAPTER) $(ANALYSIS) $$($(MPICXX) --showme:compile | sed 's/-I/-isystem /g') 2>$@.log || { cat $@.log; false; }
	@touch $@

lint: $(LINTED)
	$(call step,CHECK,format) clang-format --dry-run -Werror common/*/*.[ch] tools/*.c test/*/*.[ch] share/lammps/*.cpp share/lammps/*.h
	$(call step,CHECK,layout) test/check-layout
	$(call step,CHECK,scripts) shellcheck -x -P test $(SCRIPTS)
	$(call step,CHECK,manual) mandoc -Tlint -Wwarning man/*.[157]
