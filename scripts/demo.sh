#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# "make demo": two stations on a simulated radio channel. Nothing is installed on
# this machine, and no real transmitter or network is touched.
# shellcheck source=tests/lib/station.sh
. "$(dirname "$0")/../tests/lib/station.sh"

SNR_DB=15
FILE_BYTES=1000
ROUTE='rto_min 15s'
CHART=$FXB_BUILD/demo-chart.png

step() {
	printf '\n== %s (%d s)\n' "$1" "$SECONDS"
}

# show COMMAND: runs it in the guest, as if it had been typed.
show() {
	echo "\$ $1"
	guest a "$1"
}

# In the guest: the frames heard since the last call, one a line.
new_frames() {
	local shown

	shown=$(wc -l <shown.txt)
	grep -a '^radio: ' monitor.txt >shown.txt || true
	tail -n "+$((shown + 1))" shown.txt | sed 's/^radio:/  on the air:/'
}

boot_stations() {
	step "Booting Linux 6.12 in QEMU, with three cards on one channel at $SNR_DB dB"
	start_sim 3 --snr "$SNR_DB"
	station_tools
	guest_programs axlisten
	guest_functions new_frames
	head -c "$FILE_BYTES" "$ROOT/COPYING" >letter.txt
	guest_file letter.txt /tmp/letter.txt
	guest_isa air/card0
	guest_port radio air/card1
	guest_port monitor air/card2
	guest_start a 6.12

	step 'The driver: an ISA card, a soft card, and a third that only listens'
	show 'modprobe faxboard io=0x300 irq=5'
	guest a "attach_card radio /dev/faxboard1; station_up 1 fxb0 $ROUTE; station_apart 2 fxb1 $ROUTE
		attach_card monitor /dev/faxboard2; ifconfig \$(interface_of faxboard2) hw ax25 N0CALL-3 up
		mkdir /etc/ax25; echo 'radio N0CALL-3 1200 255 2 Radio' >/etc/ax25/axports
		touch shown.txt; axlisten -p radio >monitor.txt & wait_for /proc/net/packet ' 0002 '"
	show 'ip address show fxb0'
	show 'ip -n station2 address show fxb1'
}

ping_and_transfer() {
	step 'A ping, at 1200 baud in real time'
	echo '$ ping 10.0.0.2'
	guest a expect_ping 2
	guest a new_frames

	step "A file of $FILE_BYTES bytes over TCP"
	guest a 'tcp_receive received.txt ip netns exec station2; tcp_send 2 letter.txt &'
	PATIENCE=120 wait_until guest a 'sleep 1; new_frames; [ -e received.txt ] || exit 1'
	show 'cmp letter.txt received.txt && md5sum letter.txt received.txt'
	guest_stop a
}

# shellcheck disable=SC2094 # a station answers what it has heard
rtty_contact() {
	local call='CQ CQ DE N0CALL N0CALL K' answer='N0CALL DE N0DEMO UR 599 73 SK'

	step 'An RTTY contact between the same two cards, with no driver'
	: >heard_by_2.txt
	{
		wait_for heard_by_2.txt 'N0CALL K'
		echo "$answer"
	} | fxb rtty --plain --card unix:air/card1 >>heard_by_2.txt &
	spawn fxb rtty --plain --linger 600 --card unix:air/card0 <<<"$call" >heard_by_1.txt
	local caller=$!
	wait_for heard_by_2.txt "$call"
	echo "  N0DEMO heard: $(xargs <heard_by_2.txt)"
	wait_for heard_by_1.txt "$answer"
	echo "  N0CALL heard: $(xargs <heard_by_1.txt)"
	kill "$caller"
}

receive_chart() {
	step 'A chart of invented weather, received from a noisy recording'
	draw_chart chart 1810 600 1 sent.png
	fxb encode wefax --rate 12000 sent.png -o clean.wav
	sox -R clean.wav noise.wav synth whitenoise vol 0.2
	sox -R -m clean.wav noise.wav chart.wav
	fxb decode wefax chart.wav --force -o "$CHART" >/dev/null 2>chart.txt || fail "$(<chart.txt)"
	expect_match chart.txt '600 lines.*ended by its stop tone'
	echo "  Received 600 lines, and saved them as $CHART"
}

demo() {
	boot_stations
	ping_and_transfer
	rtty_contact
	receive_chart
	step 'Everything worked'
}

run_alone demo
