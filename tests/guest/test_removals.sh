#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# USB and virtual cards come and go side by side, each in the midst of traffic.
# "make soak-kasan" runs it for longer, on a kernel with KASAN and lockdep.
# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

REMOVALS=${REMOVALS:-40}
# Half of the cards at any moment are on USB, but each takes longer to come.
USB_EACH=$((REMOVALS / 10))
VIRTUAL_EACH=$((REMOVALS / 2 - USB_EACH))

# has_lost PORT COUNT
has_lost() {
	(($(grep -ac "usb 1-$(($1 + 1)): USB disconnect" a.log || true) >= $2))
}

# plug_usb PORT: a bridge ends when its card goes. A busy guest would take a card that came
# at once for the same one, reset it and remove nothing.
plug_usb() {
	local round

	for ((round = 1; round <= USB_EACH; round++)); do
		usb_bridge "usb$1" "card$1"
		PATIENCE=300 wait_until has_lost "$1" "$round" 2>>failed
	done
}

start_cards() {
	local port

	guest a "modprobe xhci_pci; modprobe faxboard
		for card in 0 1 2 3; do card_traffic \$card & echo \$! >>users; done
		for each in 0 1; do { brief_card $VIRTUAL_EACH >>virtual.txt || touch failed; } & done"
	for port in 0 1; do
		spawn brief_card "$USB_EACH" "card$port" >>usb.txt 2>>failed
		wait_until test -S "card$port"
		spawn plug_usb "$port" 2>bridge.log
	done
}

# await_cards: with a line of progress for each thousand.
await_cards() {
	local removed=0 shown=0

	while ((removed < 2 * (USB_EACH + VIRTUAL_EACH))); do
		sleep $((REMOVALS > 1000 ? 10 : 1))
		[ ! -s failed ] || fail "$(<failed)"
		expect_no_match a.log "$KERNEL_COMPLAINTS"
		removed=$(guest a 'test ! -e failed; wc -l <virtual.txt')
		removed=$((removed + $(wc -l <usb.txt)))
		if ((removed / 1000 > shown)); then
			shown=$((removed / 1000))
			echo "$removed removals after $SECONDS s" >>"${SOAK_REPORT:-report.txt}"
		fi
	done
}

# remove_cards KERNEL
remove_cards() {
	guest_programs brief_card card_traffic
	guest_usb usb0
	guest_usb usb1
	GUEST_OPTIONS+=' rcupdate.rcu_expedited=1'
	guest_start a "$1" -smp 2,sockets=2 # with no ACPI, Linux sees one core of each socket
	start_cards
	await_cards
	guest a 'wait_until eval "! ls /sys/class/faxboard/* 2>/dev/null"; xargs kill <users
		wait_until rmmod faxboard'

	expect_equal "$(grep -ac 'faxboard [0-9].*card faxboard' a.log) on USB" "$((2 * USB_EACH)) on USB"
	expect_equal "$(grep -ac 'virtual.*card faxboard' a.log) virtual" "$((2 * VIRTUAL_EACH)) virtual"
	# Lockdep stops at its first complaint, or when its tables are full.
	[[ $1 != *kasan ]] || guest a 'expect_match /proc/lockdep_stats "debug_locks: +1"
		expect_match /proc/kallsyms "__asan_report_load8"'
	echo "Linux $(guest a uname -r), $(guest a nproc) processors" >>"${SOAK_REPORT:-report.txt}"
	guest_stop a
	echo "$((2 * USB_EACH)) USB and $((2 * VIRTUAL_EACH)) virtual removals in $SECONDS s, with a clean log" \
		>>"${SOAK_REPORT:-report.txt}"
}

test_removals_under_traffic_on_6_12() { remove_cards 6.12; }
linux7_removals_under_traffic() { remove_cards 7; }
kasan_removals_under_traffic() { remove_cards 6.12-kasan; }

run_tests "$@"
