# SPDX-License-Identifier: GPL-2.0-or-later
# The units and the manual's network recipes, in guests that boot systemd. Too slow for "make test".

.PHONY: test-systemd
test-systemd: ## run the units and the network recipes under systemd, in QEMU guests
	@$(NEED) $(GUEST_TEST_PACKAGES) systemd ifupdown nftables alsa-utils debhelper
	@$(SUBMAKE) $(BUILD)/fxb manual $(TEST_TOOLS) $(foreach kernel,6.12 6.12-cloud,$(BUILD)/kernel/$(kernel)/faxboard.ko)
	@$(RUN_TESTS) $(call suite_scripts,system)
