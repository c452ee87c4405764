# SPDX-License-Identifier: GPL-2.0-or-later
# The TNC's peers and its benchmark.

TEST_PACKAGES += ax25-tools ax25-apps
BENCHES += bench-tnc

.PHONY: bench-tnc
bench-tnc: ## measure the TNC: goodput beside Dire Wolf, processor time and memory
	@$(NEED) $(HOST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(addprefix $(BUILD)/tests/tools/,agw_talk audio_patch mirror_card)
	@FXB_BUILD=$(abspath $(BUILD)) tests/bench/tnc.sh
