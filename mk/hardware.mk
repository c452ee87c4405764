# SPDX-License-Identifier: GPL-2.0-or-later
# The schematics, netlists and parts lists, and their tests.

HARDWARE_PACKAGES := ngspice $(NODE_PACKAGES)
TEST_PACKAGES += $(HARDWARE_PACKAGES)
TEST_SUITES += hardware

.PHONY: hardware test-hardware
hardware: ## write the files in hardware/ anew from hardware/circuit/
	@$(NEED) $(HARDWARE_PACKAGES)
	$(Q)node hardware/tools/generate.js hardware

test-hardware: ## simulate the audio circuit and check the netlists
	@$(NEED) $(HARDWARE_PACKAGES)
	@$(RUN_TESTS) $(call suite_scripts,hardware)
