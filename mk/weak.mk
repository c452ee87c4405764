# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmark of BPSK packet, meteor scatter, Morse and PSK31.

BENCHES += bench-weak

.PHONY: bench-weak
bench-weak: ## measure BPSK, meteor bursts, Morse and PSK31 in noise
	@$(NEED) $(UNIT_PACKAGES) multimon-ng sox
	@$(SUBMAKE) $(BUILD)/tests/bench/weak
	@$(BUILD)/tests/bench/weak
