# SPDX-License-Identifier: GPL-2.0-or-later
# Manual pages, bash completion and docs/reference.md, all from fxb's command tables.

MANUAL := $(BUILD)/manual
MANUAL_SOURCES := $(sort $(wildcard scripts/manual/*.c))
MANUAL_WRITER := $(MANUAL)/writer
LINTERS += lint-reference
TEST_BUILDS += manual

RELEASE_DATE = $(shell date -u +%F -d "$$(sed -n '/^ -- /{s/.*>  //p;q}' debian/changelog)")

.PHONY: manual reference lint-reference
manual: $(MANUAL)/fxb.1 $(MANUAL)/faxboard.conf.5 $(MANUAL)/fxb.bash

$(BUILD)/obj/scripts/manual/markup.o: debian/changelog
$(BUILD)/obj/scripts/manual/markup.o $(BUILD)/tidy/scripts/manual/markup.ok: \
	private INCLUDES += -DFXB_RELEASE_DATE='"$(RELEASE_DATE)"'
lint-tidy: $(MANUAL_SOURCES:%.c=$(BUILD)/tidy/%.ok)

$(MANUAL_WRITER): $(MANUAL_SOURCES:%.c=$(BUILD)/obj/%.o) $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(Q)$(call link)

# fxb.1 also stands for the page of each command.
$(MANUAL)/fxb.1: $(MANUAL_WRITER)
	$(call say,MAN,$@)
	$(Q)rm -f $(MANUAL)/*.1
	$(Q)for command in $$($< commands); do $< $$command >$(MANUAL)/fxb-$$command.1 || exit; done
	$(Q)$< fxb >$@

$(MANUAL)/faxboard.conf.5: $(MANUAL_WRITER)
	$(Q)$< faxboard.conf >$@

$(MANUAL)/fxb.bash: $(MANUAL_WRITER) scripts/manual/completion.sh
	$(Q){ cat scripts/manual/completion.sh && $< completion; } >$@

$(MANUAL)/reference.md: $(MANUAL_WRITER)
	$(Q)$< reference >$@

reference: $(MANUAL)/reference.md ## write docs/reference.md afresh from the command tables
	$(Q)cp $< docs/reference.md

lint-reference: $(MANUAL)/reference.md
	$(call say,CHECK,docs/reference.md)
	$(Q)diff -u docs/reference.md $< || \
		{ echo 'docs/reference.md is out of date: run "make reference".' >&2; exit 1; }
