# SPDX-License-Identifier: GPL-2.0-or-later
# libFuzzer on our parsers: a short seeded run in "make test", a long one in "make fuzz".

FUZZ_PACKAGES := $(UNIT_PACKAGES) clang libclang-rt-dev
TEST_PACKAGES += $(FUZZ_PACKAGES)
TEST_BUILDS += fuzz-build
TEST_SUITES += fuzz

FUZZ_SECONDS ?= 600
FUZZ_NAMES := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZERS := $(FUZZ_NAMES:%=$(BUILD)/tests/fuzz/%)
FUZZ_CFLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

# Only what a parser needs is built again with clang.
FUZZ_SOURCES := $(CORE_SOURCES) $(wildcard tests/support/*.c) userspace/app/ui/memory.c userspace/app/ui/mouse.c \
	$(filter-out userspace/app/cmd/% userspace/app/ui/%,$(filter userspace/%,$(TOOL_SOURCES)))

$(BUILD)/libfuzzed.a: $(FUZZ_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(Q)rm -f $@ && $(AR) rcs $@ $^

$(FUZZERS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/libfuzzed.a
	@mkdir -p $(@D)
	$(Q)$(call link,-fsanitize=fuzzer)

.PHONY: fuzz fuzz-build fuzzers $(FUZZ_NAMES:%=fuzz-%)
fuzzers: $(FUZZERS)

fuzz-build:
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(FUZZ_CFLAGS)' DSP_FLAGS= fuzzers

fuzz: ## fuzz each parser for FUZZ_SECONDS (600)
	@$(NEED) $(FUZZ_PACKAGES)
	@$(SUBMAKE) $(FUZZ_NAMES:%=fuzz-%)

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: fuzz-build
	@FXB_BUILD=$(abspath $(BUILD)) tests/fuzz/fuzz.sh $* -max_total_time=$(FUZZ_SECONDS)
