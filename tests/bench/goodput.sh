#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# TCP goodput through the driver on clean simulated channels, in real time. The
# time runs from the sender's start, ARP and handshake included, to the last byte.
# shellcheck source=tests/lib/station.sh
. "$(dirname "$0")/../lib/station.sh"
# shellcheck source=tests/lib/figure.sh
. "$(dirname "$0")/../lib/figure.sh"

# MODE BAUD MTU TXDELAY BYTES ROUTE, as docs/networking.md has them. Each has a
# channel of its own, and all run at once.
LINKS=(
	'afsk1200 1200 256 300 8192 rto_min 60s initcwnd 21 cwnd lock 21 congctl reno'
	'afsk1200 1200 1024 300 10240 rto_min 60s initcwnd 5 cwnd lock 5'
	'g3ruh9600 9600 1500 100 81920 rto_min 30s cwnd lock 12'
)

# In the guest: prepare_link INDEX MODE BAUD MTU TXDELAY BYTES ROUTE...
prepare_link() {
	local card device interface

	for card in $((2 * $1)) $((2 * $1 + 1)); do
		device=/dev/faxboard$card
		attach_card "radio$card" "$device"
		interface=$(interface_of "$device")
		fxb config --card "$device" --mode "$2" --txdelay "$5" >/dev/null
		ip link set "$interface" mtu "$4"
		# One sender goes through the kernel's AX.25 stack, which has no namespaces.
		if ((card == 0)); then
			station_up 1 "$interface" "${@:7}"
		else
			station_apart $((card + 1)) "$interface" "${@:7}"
		fi
	done
	head -c "$6" /dev/urandom >"sent$1"
	tcp_receive "received$1" ip netns exec "station$((2 * $1 + 2))"
}

# In the guest, with the same arguments. Prints the milliseconds taken.
time_link() {
	local start=${EPOCHREALTIME/./} place=()

	(($1 == 0)) || place=(ip netns exec "station$((2 * $1 + 1))")
	tcp_send $((2 * $1 + 2)) "sent$1" "${place[@]}"
	until [ -e "received$1" ]; do
		read -rt 0.1 <>/dev/ptmx || true # sleep, without the cost of a process
	done
	echo $(((${EPOCHREALTIME/./} - start) / 1000))
}

# print_row MILLISECONDS MODE BAUD MTU TXDELAY BYTES
print_row() {
	local percent=$((100 * 8 * 1000 * $6 / $1 / $3))

	figure "goodput/$2, MTU $4/% of the line rate" "$percent"
	printf '%-10s %5d %8d %6d %8d %8d %3d%%\n' "$2" "${@:4:3}" $(($1 / 1000)) $((1000 * $6 / $1)) "$percent"
}

measure() {
	local i ms

	for i in "${!LINKS[@]}"; do
		spawn fxb sim --cards 2 --dir "air$i" --seed "${SEED:-1}$i" 2>"sim$i.log"
		wait_until test -S "air$i/card1"
		guest_port "radio$((2 * i))" "air$i/card0"
		guest_port "radio$((2 * i + 1))" "air$i/card1"
	done
	station_tools
	guest_functions prepare_link time_link
	guest_start a 6.12
	guest a modprobe faxboard
	for i in "${!LINKS[@]}"; do
		guest a "prepare_link $i ${LINKS[i]}"
	done
	for i in "${!LINKS[@]}"; do
		guest a "time_link $i >ms$i &"
	done

	echo "mode         MTU  TXDELAY  bytes  seconds  bytes/s  of the line rate"
	for i in "${!LINKS[@]}"; do
		PATIENCE=280 wait_until guest a "sleep 1; test -s ms$i" 2>/dev/null
		ms=$(guest a "cmp sent$i received$i; cat ms$i")
		# shellcheck disable=SC2086 # a list of words
		print_row "$ms" ${LINKS[i]}
	done
	guest_stop a
}

run_alone measure
