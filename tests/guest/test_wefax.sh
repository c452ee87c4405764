#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"
# shellcheck source=tests/lib/pictures.sh
. "$ROOT/tests/lib/pictures.sh"

start_watching() {
	# shellcheck disable=SC2016
	guest a 'fxb wefax --card /dev/faxboard0 --dir charts >names 2>log &
		echo $! >pid; wait_for log "waiting for pictures"'
}

fetch_picture() {
	# shellcheck disable=SC2016
	guest a 'PATIENCE=200 wait_for names png; cat log >&2; cat "$(head -n 1 names)"' >"$1"
}

test_a_chart_arrives_whole_from_a_usb_card() {
	make_chart sent 40 --lpm 240
	sox sent.wav brief.wav trim 20 # a slow guest misses the first seconds of phasing
	start_sim 1 --speed 2 --snr 30 --play brief.wav
	guest_programs fxb
	guest_usb usb.socket
	guest_start a 6.12
	guest a 'modprobe xhci_pci; modprobe faxboard'
	spawn usb_bridge usb.socket air/card0
	guest a wait_until test -c /dev/faxboard0
	start_watching
	fetch_picture got.png
	guest_stop a
	expect_like got.png sent.png 75
}

# video_lines COUNT EXPRESSION: of a satellite, where i is the column and j the line.
video_lines() {
	convert -size "840x$1" xc: -fx "$2" -depth 8 gray:-
}

# A 16550's scratch register is the board's port. The guest's clock counts
# instructions, so that no reading is missed however busy this machine is.
test_a_picture_arrives_whole_from_the_1988_board() {
	draw_chart clouds 840 16 1 sent.png
	{
		video_lines 8 '(i * 300 / 3360) % 1 < 0.5'
		video_lines 8 'i >= 42'
		convert sent.png -depth 8 gray:-
		video_lines 8 '((i + 840 * j) * 450 / 3360) % 1 < 0.5'
	} >video
	guest_programs fxb play_video
	guest_file video /tmp/video
	guest_start a 6.12 -icount shift=2,sleep=off \
		-chardev null,id=board -device isa-serial,iobase=$((0x300 - 7)),irq=5,chardev=board
	guest a modprobe faxboard video_io=0x300
	start_watching
	# shellcheck disable=SC2016
	guest a 'play_video 0x300 <video; sleep 0.5; kill "$(<pid)"'
	fetch_picture got.png
	guest_stop a
	expect_like got.png sent.png 97
}

run_tests "$@"
