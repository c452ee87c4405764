# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmark of RTTY and AMTOR.

BENCHES += bench-text

.PHONY: bench-text
bench-text: $(BUILD)/tests/bench/teleprinter $(BUILD)/tests/tools/arq_endurance ## measure RTTY and AMTOR, beside minimodem
	@$(NEED) minimodem
	@$< $(BUILD)
	@echo; $(BUILD)/tests/tools/arq_endurance all
