# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# For tests of pictures, which ImageMagick judges. Source it after harness.sh.

# make_chart NAME LINES [ENCODER OPTION...]: NAME.png, and NAME.wav at 8000 Hz.
make_chart() {
	draw_chart chart 1810 "$2" 1 "$1.png"
	fxb encode wefax "$1.png" -o "$1.wav" --rate 8000 "${@:3}"
}

picture_size() {
	identify -format '%wx%h' "$1"
}

# has_lines FILE LINES: at least so many.
has_lines() {
	[ -s "$1" ] && (($(identify -format %h "$1") >= $2))
}

# expect_like RECEIVED SENT PERCENT: of one size, and so well correlated.
expect_like() {
	local likeness

	expect_equal "$(picture_size "$1")" "$(picture_size "$2")"
	likeness=$(compare -metric NCC "$1" "$2" null: 2>&1) || true
	awk -v x="$likeness" -v least="$3" 'BEGIN { exit !(100 * x >= least) }' ||
		fail "$1 is only $likeness like $2"
}
