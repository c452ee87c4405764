# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmark of RTTY and AMTOR, and the drill of ARQ.

BENCHES += bench-text bench-search

.PHONY: bench-text
bench-text: $(BUILD)/tests/bench/teleprinter $(BUILD)/tests/bench/start_stop $(BUILD)/tests/tools/arq_endurance $(BUILD)/tests/tools/arq_trials ## measure RTTY and AMTOR, beside minimodem
	@$(NEED) minimodem
	@$< $(BUILD)
	@echo; $(BUILD)/tests/bench/start_stop
	@echo; $(BUILD)/tests/tools/arq_endurance all
	@echo; $(BUILD)/tests/tools/arq_trials 1200

.PHONY: bench-search
bench-search: $(BUILD)/tests/bench/teleprinter_search ## measure how RTTY, ASCII and AMTOR are found
	@$<

.PHONY: drill-arq
drill-arq: $(BUILD)/fxb ## 20 ARQ contacts through a sound server, for each DRILL (idle busy stalls)
	@$(NEED) pulseaudio pulseaudio-utils libasound2-plugins
	@: >$(BUILD)/drill-arq.txt
	@$(IN_BUILD) DRILL_REPORT=$(abspath $(BUILD))/drill-arq.txt \
		tests/drill/arq.sh $(addprefix test_,$(or $(DRILL),idle busy stalls)); \
		status=$$?; cat $(BUILD)/drill-arq.txt; exit $$status
