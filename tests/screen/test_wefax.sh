#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"
# shellcheck source=tests/lib/pictures.sh
. "$ROOT/tests/lib/pictures.sh"

test_a_chart_is_previewed_and_saved() {
	make_chart sent 200
	screen_start fax fxb wefax --card file:sent.wav --speed 60 --dir charts
	screen_wait fax 'waiting +1 saved'
	screen_wait fax '▀{60}'
	screen_wait fax 'wefax-[0-9-]+Z\.png'
	screen_quit fax
	expect_like charts/*.png sent.png 93
}

test_keys_start_save_and_end_a_picture_in_plain_characters() {
	sox -n -r 8000 tone.wav synth 900 sine 2360 vol 0.3
	SCREEN_TERM=vt100 screen_start fax env LC_ALL=C fxb wefax --card file:tone.wav --speed 5 --dir charts
	screen_wait fax '\+60 Hz tune up'
	screen_wait fax 'waiting +0 saved'
	screen_keys fax s
	screen_wait fax 'receiving +120 lpm +IOC 576 +line [0-9]{2}'
	screen_wait fax '^[!-~]{80}$'
	screen_keys fax w
	wait_until compgen -G 'charts/*.png'
	screen_keys fax e
	screen_wait fax 'waiting +1 saved'

	screen_keys fax s
	screen_wait fax 'line [0-9]{2}.* 1 saved'
	screen_quit fax
	expect_equal "$(find charts -name '*.png' | wc -l)" 2
}

run_tests "$@"
