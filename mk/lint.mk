# SPDX-License-Identifier: GPL-2.0-or-later
# Linters. Other files in mk/ add their own targets to LINTERS.

LINT_PACKAGES += $(UNIT_PACKAGES) clang-format clang-tidy shellcheck
TEST_PACKAGES += $(LINT_PACKAGES)

SOURCE_FOLDERS = $(wildcard kernel fw userspace hardware scripts systemd tests docs)
find_sources = $(sort $(shell find $(1) -name node_modules -prune -o -name '$(2)' -print))
C_FILES = $(call find_sources,$(SOURCE_FOLDERS),*.[ch])
SHELL_FILES = .ci/run $(call find_sources,$(SOURCE_FOLDERS),*.sh)
HOST_C_FILES := $(TOOL_SOURCES) $(call find_sources,$(wildcard tests/unit tests/support tests/tools tests/bench tests/fuzz),*.c)

.PHONY: lint linters lint-format lint-tidy lint-shell lint-layers format
lint: ## run the linters
	@$(NEED) $(LINT_PACKAGES)
	@$(SUBMAKE) WERROR=1 linters

linters: lint-format lint-tidy lint-shell lint-layers
	@$(if $(LINTERS),$(MAKE) $(LINTERS))

lint-format:
	$(call say,FORMAT,C sources)
	$(Q)clang-format --dry-run --Werror $(C_FILES)

lint-tidy: $(HOST_C_FILES:%.c=$(BUILD)/tidy/%.ok)

# The object stands for the source and all the headers that it reads.
$(BUILD)/tidy/%.ok: $(BUILD)/obj/%.o .clang-tidy
	$(call say,TIDY,$*.c)
	@mkdir -p $(@D)
	$(Q)clang-tidy --quiet $*.c -- $(TOOL_FLAGS) -Itests >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint-shell:
	$(call say,SHELL,scripts)
	$(Q)shellcheck --external-sources $(SHELL_FILES)

lint-layers:
	$(call say,LAYERS,includes)
	$(Q)scripts/check-layers.sh

format: ## lay out the C sources
	clang-format -i $(C_FILES)
