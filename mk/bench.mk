# SPDX-License-Identifier: GPL-2.0-or-later
# "make bench" runs each bench-GROUP in BENCHES, and holds its figures to tests/bench/floors.txt.
# ONLY chooses groups: make bench ONLY='fax release/rtty'

BENCHES += bench-release bench-scaling
FIGURES := $(abspath $(BUILD))/figures.txt
CHOSEN_BENCHES = $(sort $(foreach group,$(ONLY),bench-$(firstword $(subst /, ,$(group)))))

.PHONY: bench bench-release bench-scaling
# One after another, so that none disturbs another's timing. One that breaks stops no other.
bench: ## measure every figure in docs/performance/, and fail if one is past its floor
	@$(NEED) $(TOOL_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(BUILD)/tests/bench/yardstick
	@export FXB_FIGURES=$(FIGURES); : >$(FIGURES); broken=; \
	for bench in $(or $(CHOSEN_BENCHES),$(BENCHES)); do \
		echo "== $$bench"; start=$$(date +%s); \
		$(BUILD)/tests/bench/yardstick && $(MAKE) $$bench || broken="$$broken $$bench"; \
		printf '%s took %d s\n\n' $$bench $$(($$(date +%s) - start)); \
	done; \
	[ -z "$$broken" ] || echo "FAIL: did not finish:$$broken"; \
	tests/bench/check.sh tests/bench/floors.txt $(FIGURES) $(ONLY) && [ -z "$$broken" ]

bench-release: ## measure every mode's errors and speed beside the released program
	@$(NEED) $(TOOL_PACKAGES) git imagemagick
	@$(SUBMAKE) $(BUILD)/fxb $(addprefix $(BUILD)/tests/,bench/impair bench/letters tools/draw_chart)
	@$(IN_BUILD) tests/bench/release.sh $(patsubst release/%,%,$(filter release/%,$(ONLY)))

bench-scaling: ## measure time and memory on long input
	@$(NEED) $(TOOL_PACKAGES) imagemagick time
	@$(SUBMAKE) all $(BUILD)/tests/bench/yardstick
	@$(IN_BUILD) tests/bench/scaling.sh
