# SPDX-License-Identifier: GPL-2.0-or-later
# The benchmark of the packet receivers. Copy build/packet.svg to docs/performance/ to publish it.

BENCHES += bench-packet

.PHONY: bench-packet
bench-packet: $(BUILD)/fxb $(BUILD)/tests/bench/packet ## measure the packet receivers, beside Dire Wolf
	@$(NEED) direwolf gnuplot-nox sox time
	@$(BUILD)/tests/bench/packet $(BUILD)/packet.dat "$${FXB_RECORDINGS:-../shared/recordings}"
	@gnuplot -c tests/bench/packet.gnuplot $(BUILD)/packet.dat $(BUILD)/packet.svg
	@FXB_BUILD=$(abspath $(BUILD)) tests/bench/packet_speed.sh
