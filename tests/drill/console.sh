#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Every screen on the kernel's own console, with its font, colours and keyboard.
# The text is checked here. The pictures in $FXB_BUILD/console are for a person to look at.
# shellcheck disable=SC2016 # for the guest's shell
# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"
# shellcheck source=tests/lib/pictures.sh
. "$ROOT/tests/lib/pictures.sh"

PICTURES=$FXB_BUILD/console
BLOCKS='▀|▄|█'

monitor() {
	echo "$*" | socat -t 0.3 - unix:monitor >/dev/null
}

# start FXB_ARGUMENT...
start() {
	guest a "rm -f status; printf '\\033c' >/dev/tty1
		TERM=linux LC_ALL=C.UTF-8 setsid -c sh -c 'fxb $*; echo \$? >status' <>/dev/tty1 >&0 2>&0 &"
}

# shows PATTERN: leaves what it saw in console.txt. Asking often would starve the guest.
shows() {
	sleep 1
	guest a 'cat /dev/vcsu1' | iconv -f UTF-32LE -t UTF-8 |
		LC_ALL=C.UTF-8 sed 's/.\{80\}/&\n/g' >console.txt
	grep -qE -- "$1" console.txt
}

# look NAME PATTERN...
look() {
	local pattern

	for pattern in "${@:2}"; do
		(PATIENCE=300 wait_until shows "$pattern") || fail "$1 lacks '$pattern': $(<console.txt)"
	done
	rm -f shot.ppm
	monitor screendump shot.ppm
	wait_until convert shot.ppm "$PICTURES/$1.png"
}

quit() {
	monitor sendkey ctrl-c
	expect_equal "$(guest a 'wait_until test -s status; cat status')" 0
}

make_recordings() {
	echo 'CQ CQ CQ DE G3PLX G3PLX PSE K' | fxb encode psk31 --center 700 --rate 12000 -o psk.wav
	echo 'RYRY DE W1XY THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG' |
		fxb encode rtty --center 1500 --rate 12000 -o rtty.wav
	echo 'CQ DE DL1ABC K' | fxb encode cw --center 2400 --rate 12000 -o cw.wav
	sox -R -n -r 12000 hiss.wav synth 9 whitenoise
	sox -R -m -v 0.1 psk.wav -v 0.5 rtty.wav -v 0.2 cw.wav -v 0.05 hiss.wav band.wav trim 0 9
	echo 'DL1ABC>APRS:hello' | fxb encode afsk1200 --rate 12000 -o packet.wav
	echo 'DL1ABC>CQ:hello' | fxb encode bpsk1200 --rate 12000 -o burst.wav
	make_chart chart 60
	guest_file band.wav /tmp/band.wav
	guest_file packet.wav /tmp/packet.wav
	guest_file burst.wav /tmp/burst.wav
	guest_file chart.wav /tmp/chart.wav
}

test_every_screen() {
	mkdir -p "$PICTURES"
	make_recordings
	guest_programs fxb
	guest_file /lib/terminfo
	guest_file /usr/lib/locale/C.utf8
	guest_modules bochs
	GUEST_OPTIONS+=' video=640x400 fbcon=font:VGA8x16'
	guest_start a 6.12 -device VGA -monitor unix:monitor,server=on,wait=off
	guest a 'modprobe bochs; stty rows 24 cols 80 </dev/tty1'

	start scan band.wav --dial 14.07
	look scan ENDED 'psk31 .*G3PLX' 'rtty .*QUICK' "$BLOCKS"
	monitor sendkey end
	monitor sendkey ret
	look scan-row 'Esc back'
	monitor sendkey esc
	look scan-again 'Enter open'
	quit

	start rtty --center 1500 --card file:band.wav
	look terminal ENDED 'QUICK BROWN' "$BLOCKS"
	monitor sendkey left
	look terminal-hint 'This is psk31'
	monitor sendkey ctrl-o
	look terminal-options 'Options: arrows'
	monitor sendkey ctrl-g
	look terminal-help Macros 'any key goes back'
	quit

	start tune --center 1500 --card file:band.wav
	look tune 'in tune' "$BLOCKS"
	quit
	start packet --call N0CALL --card file:packet.wav
	look packet DL1ABC
	quit
	start meteor --call N0CALL --card file:burst.wav
	look meteor DL1ABC
	quit
	start wefax --card file:chart.wav --speed 20 --dir charts
	look wefax ENDED '1 saved'
	quit
	guest_stop a
}

run_tests "$@"
