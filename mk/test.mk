# SPDX-License-Identifier: GPL-2.0-or-later
# Tests. Other files in mk/ add to these lists:
#   TEST_PACKAGES  Debian packages that "make test" installs
#   TEST_BUILDS    targets that it builds first
#   TEST_SUITES    folders under tests/ whose test_*.sh it runs
#   BENCHES        targets that "make bench" runs

UNIT_PACKAGES := $(TOOL_PACKAGES) check
HOST_PACKAGES := $(UNIT_PACKAGES) direwolf multimon-ng minimodem sox libsox-fmt-mp3 tmux socat \
	jq iproute2 iputils-ping imagemagick tshark pulseaudio pulseaudio-utils \
	libasound2-plugins libhamlib-utils time procps
TEST_PACKAGES += $(HOST_PACKAGES)
TEST_BUILDS += host-tests
HOST_SUITES := cli compat peer screen
TEST_SUITES += $(HOST_SUITES)

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all

programs = $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard $(1))))
UNIT_TESTS := $(call programs,tests/unit/test_*.c)
SANITIZED_TESTS := $(UNIT_TESTS:$(BUILD)/%=$(BUILD)/sanitize/%)
TEST_TOOLS := $(call programs,tests/tools/*.c)
BENCH_TOOLS := $(call programs,tests/bench/*.c)
TEST_LIBS := $(BUILD)/libsupport.a $(BUILD)/libfxb.a

suite_scripts = $(foreach suite,$(1),$(sort $(wildcard tests/$(suite)/test_*.sh)))
RUN_TESTS := FXB_BUILD=$(abspath $(BUILD)) tests/lib/run.sh

$(BUILD)/obj/tests/%.o: INCLUDES += -Itests

$(BUILD)/libsupport.a: $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/support/*.c))
	$(Q)rm -f $@ && $(AR) rcs $@ $^

$(UNIT_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/obj/tests/unit/main.o $(TEST_LIBS)
	@mkdir -p $(@D)
	$(Q)$(call link,$(EXTRA_LIBS) $(shell pkg-config --libs check))

$(BUILD)/tests/unit/test_no_memory: EXTRA_LIBS = \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=reallocarray,--wrap=strdup

$(TEST_TOOLS) $(BENCH_TOOLS): $(BUILD)/%: $(BUILD)/obj/%.o $(TEST_LIBS)
	@mkdir -p $(@D)
	$(Q)$(call link,$(EXTRA_LIBS))

.PHONY: unit-tests sanitized-tests host-tests test test-builds test-unit test-host
unit-tests: $(UNIT_TESTS)

sanitized-tests:
	@$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZE)' unit-tests

host-tests: $(BUILD)/fxb $(UNIT_TESTS) $(TEST_TOOLS) $(BENCH_TOOLS)

test-unit: ## run the unit tests: the quick part
	@$(NEED) $(UNIT_PACKAGES)
	@$(SUBMAKE) unit-tests
	@$(RUN_TESTS) $(UNIT_TESTS)

test-host: ## run the command, peer and screen tests
	@$(NEED) $(HOST_PACKAGES)
	@$(SUBMAKE) host-tests
	@$(RUN_TESTS) $(call suite_scripts,$(HOST_SUITES))

test: ## install what is needed, then run the linters and every test
	@$(NEED) $(TEST_PACKAGES)
	@$(SUBMAKE) WERROR=1 $(TEST_BUILDS) sanitized-tests linters
	@$(RUN_TESTS) $(call suite_scripts,$(TEST_SUITES)) $(UNIT_TESTS) $(SANITIZED_TESTS)
