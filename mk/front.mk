# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmark of text under carriers and static.

BENCHES += bench-front

.PHONY: bench-front
bench-front: ## measure the text modes under carriers and static
	@$(NEED) $(UNIT_PACKAGES)
	@$(SUBMAKE) $(BUILD)/tests/bench/front
	@$(BUILD)/tests/bench/front
