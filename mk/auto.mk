# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmark of recognition.

BENCHES += bench-auto

.PHONY: bench-auto
bench-auto: $(BUILD)/tests/bench/auto ## measure fxb decode auto, and what each mode prints in error
	@$<
