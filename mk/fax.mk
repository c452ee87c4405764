# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmarks of the picture modes and of fxb doppler.

BENCHES += bench-fax bench-doppler

.PHONY: bench-fax bench-doppler
bench-fax: $(BUILD)/fxb $(BUILD)/tests/bench/fax $(BUILD)/tests/tools/draw_chart ## measure WEFAX
	@$(NEED) sox time
	@$(BUILD)/tests/bench/fax
	@FXB_BUILD=$(abspath $(BUILD)) tests/bench/fax_speed.sh

bench-doppler: $(BUILD)/tests/bench/doppler ## measure fxb doppler
	@$<
