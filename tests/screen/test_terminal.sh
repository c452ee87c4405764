#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# One terminal, on recordings: a card on a file waits for a slow reader, so nothing here races.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"

LOG=home/.local/share/faxboard/terminal.log

# What it transmits goes to sent.wav.
on_silence() {
	truncate -s 60M silence.raw
	screen_start a fxb rtty --card file:silence.raw --rate 8000 --speed 10 --tx-file sent.wav
	screen_wait a 'PTT off'
}

# on_recording FILE [OPTION...]
on_recording() {
	screen_start a fxb rtty --card "file:$1" --speed 100 "${@:2}"
	screen_wait a 'audio has ended'
}

# expect_sent TEXT [MODE [OPTION...]]: quits, and decodes all that was transmitted.
expect_sent() {
	screen_quit a
	expect_equal "$(fxb decode "${2:-rtty}" "${@:3}" sent.wav 2>/dev/null | xargs)" "$1"
}

wait_for_the_over() {
	wait_for "$LOG" " TX $1"
	screen_wait a 'PTT off'
}

settings() {
	mkdir -p "$XDG_CONFIG_HOME/faxboard"
	cat >"$XDG_CONFIG_HOME/faxboard/faxboard.conf"
}

test_type_ahead_is_edited_then_sent_and_logged() {
	on_silence
	screen_type a 'helo wrong'
	screen_keys a C-w Left Left l End
	screen_type a 'worlf'
	screen_keys a BSpace d C-r
	screen_type a 'next over'
	screen_wait a '^hello world«next over'
	expect_match a.screen 'PTT off'

	screen_keys a C-t
	wait_for_the_over 'HELLO WORLD'
	screen_wait a '^next over'
	expect_match "$LOG" '^[0-9]{4}-[0-9-]{5}T[0-9:]{8}Z TX HELLO WORLD'
	expect_sent 'HELLO WORLD'
}

test_a_word_waits_until_it_is_finished() {
	on_silence
	screen_keys a C-o Up Up Up Right
	screen_wait a 'Send typing by +word'
	screen_keys a C-o C-t
	screen_type a 'FIRST SECONX'
	screen_wait a '6 waiting'
	screen_keys a BSpace D C-r
	wait_for_the_over 'FIRST SECOND'
	expect_sent 'FIRST SECOND'
}

test_macros_fill_in_the_fields_or_send_nothing() {
	printf '%s\r\n' '[station]' 'call = n0call' 'name = Jörg' '[macros]' \
		'f9 = {tx}{dxcall} de {call} op {name}{rx}' 'f10 = {tx}{rig}' | settings
	on_silence
	screen_keys a F10
	screen_wait a 'F10: \{rig\} is not a macro field'
	screen_keys a F9
	screen_wait a 'F9: \{dxcall\} is empty'
	screen_keys a C-n w 1 x y Enter F9
	wait_for_the_over 'W1XY DE N0CALL OP JORG'
	expect_sent 'W1XY DE N0CALL OP JORG'
}

test_a_file_is_sent_as_windows_saved_it() {
	printf 'Grüße\r\nqth [home]\r\n' | iconv -t UTF-16 >'home/my brag.txt'
	mkfifo fifo
	on_silence
	screen_keys a C-f f i f o Enter
	screen_wait a 'fifo is not a plain file'
	screen_keys a C-f
	# shellcheck disable=SC2088 # for fxb to expand
	screen_type a '~/my brag.txt'
	screen_keys a Enter
	screen_wait a '4 characters that rtty lacks'
	screen_keys a C-t C-r
	wait_for_the_over 'QTH \(HOME\)'
	expect_sent 'GRUSSE QTH (HOME)'
}

test_typing_is_respelt_and_the_warning_says_how() {
	on_silence
	screen_type a 'DE WØAW'
	screen_wait a 'rtty lacks: Ø as 0'
	screen_type a ' 100%'
	screen_wait a 'rtty lacks: % as PCT'
	screen_keys a C-t C-r
	wait_for_the_over 'DE W0AW 100 PCT'
	expect_sent 'DE W0AW 100 PCT'
}

test_what_was_typed_in_another_mode_is_respelt_too() {
	on_silence
	screen_keys a C-e
	wait_for "$LOG" 'Mode: ascii'
	screen_type a 'COPY 100% 2*3'
	screen_keys a C-r C-e C-t
	screen_wait a 'amtor-fec lacks: % as PCT, \* as X'
	wait_for_the_over 'COPY 100 PCT 2 X 3'
	expect_sent 'COPY 100 PCT 2 X 3' amtor-fec
}

test_escape_stops_at_once_and_loses_no_text() {
	yes 'THE QUICK BROWN FOX' | head -n 200 >long.txt || true
	echo 'THE END' >>long.txt
	on_silence
	screen_keys a C-f
	screen_type a long.txt
	screen_keys a Enter C-t
	wait_for "$LOG" 'TX THE QUICK'

	# A key that it does not know begins with the same byte.
	screen_type a $'\e[99;5~'
	screen_keys a C-e
	screen_wait a 'finish sending before you change the mode'
	screen_keys a Escape
	screen_wait a 'PTT off'
	screen_wait a 'transmission stopped'
	expect_no_match a.screen 'THE END|waiting'
	screen_keys a C-y
	screen_wait a 'THE END'
	expect_no_match a.screen '99;'
	expect_match a.screen 'PTT off'
}

test_settings_change_live() {
	on_silence
	screen_keys a C-b C-s C-v C-a C-q Up Up
	screen_wait a '50 Bd +2220/200 Hz +REV *$'
	screen_keys a C-o Down Down Enter 9 Enter
	screen_wait a 'give a number from'
	screen_keys a Enter 1 5 0 0 Enter Escape
	screen_wait a '1500/200 Hz'
	screen_wait_gone a Options
	screen_type a 'RYRY NEW TONES'
	screen_keys a C-t C-r
	wait_for_the_over 'RYRY NEW TONES'
	expect_sent 'RYRY NEW TONES' rtty --mark 1600 --space 1400 --baud 50
}

test_every_mode_is_reached_by_key_and_by_option() {
	local mode modes

	modes=$(fxb rtty --help | sed -n 's/^ *--mode //p' | tr '|' '\n' | sort)
	on_silence
	for mode in $modes; do
		screen_keys a C-e
	done
	wait_for "$LOG" 'Mode: rtty'
	expect_equal "$(sed -n 's/.* -- Mode: //p' "$LOG" | sort)" "$modes"
}

test_the_other_modes_receive() {
	local mode

	for mode in ascii amtor-fec navtex cw ccw psk31; do
		echo 'VVV CQ CQ DE N0CALL K' | fxb encode $mode --rate 12000 -o $mode.wav 2>/dev/null
		screen_start $mode fxb rtty --mode $mode --card file:$mode.wav --speed 100
		screen_wait $mode 'CQ DE N0CALL'
		screen_quit $mode
	done
}

test_the_weather_recording_is_read() {
	need_recordings
	on_recording "$RECORDINGS/rtty/dwd_ddk_50_450.wav" --preset weather --center 1976
	expect_match a.screen 'CQ CQ CQ DE DDK2 DDH7 DDK9'
}

test_the_callsign_heard_is_offered() {
	echo 'CQ CQ DE DL/G3PLX PSE K' | fxb encode rtty -o cq.wav
	on_recording cq.wav
	screen_keys a C-n Enter
	screen_wait a 'Type ahead for DL/G3PLX'
}

test_one_key_centres_on_the_signal() {
	yes 'THE QUICK BROWN FOX' | head -n 2 | fxb encode rtty --center 2090 -o low.wav || true
	sox low.wav cut.wav trim 0 5
	on_recording cut.wav
	expect_match a.screen '█┼─+ -1(1[5-9]|2[0-5]) Hz tune up \(LSB\)'
	screen_keys a C-x
	screen_wait a '20(8[5-9]|9[0-5])/170 Hz'
	expect_match a.screen 'in tune'
}

test_one_key_reads_a_station_that_is_a_whole_shift_away() {
	need_recordings
	sox -V1 "$RECORDINGS/rtty/dwd_ddk_50_450.wav" weather.wav trim 0 12
	on_recording weather.wav --preset weather --center 1500
	expect_match a.screen '\+47[0-9] Hz tune up'
	screen_keys a C-x
	screen_wait a '197[0-9]/450 Hz'
	expect_match a.screen 'CQ CQ CQ DE DDK2 DDH7 DDK9'
	expect_match a.screen 'in tune'

	sox -V1 "$RECORDINGS/sitorb/navtex_mondolfo.wav" navtex.wav trim 0 20
	screen_start b fxb rtty --card file:navtex.wav --speed 100
	screen_wait b 'audio has ended'
	screen_keys b C-x
	screen_wait b 'This is amtor-fec at 100[0-9] Hz .*Ctrl-X reads it'
	expect_no_match b.screen 'in tune'
	screen_keys b C-x
	screen_wait b MONDOLFO
	expect_no_match b.screen 'This is'
}

# PSK31 at 700 Hz, and stronger RTTY at 1500 Hz.
two_stations() {
	echo 'CQ CQ CQ DE G3PLX G3PLX PSE K' | fxb encode psk31 --center 700 -o psk.wav
	echo 'RYRY DE W1XY W1XY THE QUICK BROWN FOX JUMPS OVER' | fxb encode rtty --center 1500 -o rtty.wav
	sox -R -n -r 48000 hiss.wav synth 7 whitenoise
	sox -R -m -v 0.1 psk.wav -v 0.5 rtty.wav -v 0.02 hiss.wav band.wav trim 0 7
}

test_auto_reads_any_mode_and_keys_and_clicks_move_the_transmitter() {
	two_stations
	on_recording band.wav --mode auto
	expect_match a.screen '^RYRY DE W1XY'
	expect_match a.screen 'RX rtty at (1499|150[01]) Hz .*Ctrl-X moves TX here'
	expect_match a.screen '^ auto .* TX rtty  45.45 Bd  2210/170 Hz'
	screen_keys a Left
	screen_wait a 'TX psk31  (699|70[01]) Hz'
	expect_match a.screen '^CQ CQ CQ DE G3PLX'
	expect_no_match a.screen 'RX '

	# With type-ahead, the plain arrow is the cursor's.
	screen_keys a x Right y
	screen_wait a '2 waiting'
	expect_match a.screen 'TX psk31'
	screen_keys a C-Right
	screen_wait a 'TX rtty  45.45 Bd  (1499|150[01])/170 Hz'
	screen_type a $'\e[<0;14;5M\e[<0;14;5m'
	screen_wait a 'TX psk31  (699|70[01]) Hz'
	expect_match a.screen '^xy$'
}

test_the_options_survive_a_key_that_tunes_to_a_mode_with_fewer() {
	two_stations
	on_recording band.wav --mode auto
	screen_keys a C-o Up C-Left
	screen_wait a 'TX psk31'
	expect_match a.screen '>Mode'
	screen_keys a Down
	screen_quit a
}

test_auto_sends_where_the_transmitter_is_and_says_so() {
	two_stations
	sox band.wav -r 8000 -t s16 band.raw
	truncate -s 60M band.raw
	screen_start a fxb rtty --mode auto --card file:band.raw --rate 8000 --speed 10 --tx-file sent.wav
	screen_wait a '^RYRY DE W1XY'
	screen_type a 'HELLO THERE'
	screen_keys a C-t C-r
	screen_wait a 'sending rtty at 2210 Hz, which is not the signal being read'
	wait_for_the_over 'HELLO THERE'
	expect_sent 'HELLO THERE' rtty --mark 2125 --baud 45.45
}

test_scrollback_keeps_what_went_by() {
	seq -f 'LINE %g.' 60 | fxb encode ascii --baud 300 -o lines.wav
	on_recording lines.wav --mode ascii --baud 300
	expect_no_match a.screen '^LINE 1\.'
	screen_keys a PPage PPage PPage PPage PPage PPage PPage
	screen_wait a '^LINE 1\.'
	expect_match a.screen 'more below'
	screen_keys a NPage NPage NPage NPage NPage NPage
	screen_wait a '^LINE 60\.'
	expect_no_match a.screen 'more below'

	# The wheel, in both forms. Nothing of either may be typed.
	screen_type a $'\e[<64;9;12M\e[M`),'
	screen_wait a '^LINE 55\. +more below'
	screen_type a $'\e[<65;9;12M\e[<0;9;12M\e[<0;9;12m'
	screen_wait a '^LINE 58\. +more below'
	expect_no_match a.screen waiting
}

test_hostile_text_reaches_neither_terminal_nor_log() {
	printf 'RYRYRYRY start \e]2;owned\a \e[2J\e[31m \x9b1m \x0e\xff x\b\bend\n' |
		minimodem --tx -8 -M 2125 -S 2295 -R 12000 -f hostile.wav 110
	on_recording hostile.wav --mode ascii --bits 8 --no-squelch
	expect_match a.screen 'start \?\]2;owned \?\[2J\?\[31m \?1m \?\?end'
	[ "$(screen_tmux display -p -t a '#{pane_title}')" != owned ] || fail 'the title was set'
	expect_match "$LOG" 'RX .*owned'
	expect_equal "$(LC_ALL=C tr -d ' -~\n' <"$LOG" | wc -c)" 0
}

test_a_notice_starts_on_a_fresh_line_of_a_terminal() {
	seq -s ' ' 100 160 | fxb encode rtty -o whole.wav
	sox whole.wav first.wav trim 0 12 pad 0 8
	echo 'SECOND ONE HERE NOW RYRYRYRY' | fxb encode rtty --baud 75 --center 1200 -o second.wav
	sox first.wav second.wav both.wav
	screen_start a sh -c 'fxb decode rtty both.wav 2>&1'
	screen_wait a 'SECOND ONE'
	expect_match a.screen '^100 101 .* 112'
	expect_match a.screen '^fxb: found 75 baud'

	screen_start b sh -c 'fxb decode rtty both.wav 2>&1 >beside.txt'
	wait_until test -s b.status
	fxb decode rtty both.wav 2>/dev/null | cmp - beside.txt
}

test_wide_characters_take_two_columns() {
	{
		printf 'RYRYRYRY\n日本語 a\xe2\x80\xaeb\xcc\x81\xe6\x97c\nx'
		printf '語%.0s' {1..45}
		printf 'end\n'
	} | minimodem --tx -8 -M 2125 -S 2295 -R 12000 -f wide.wav 110
	on_recording wide.wav --mode ascii --bits 8 --no-squelch
	expect_match a.screen '^日本語 a\?b\?\?\?c$'
	expect_match a.screen '^x(語){39}$'
	expect_match a.screen '^(語){6}end$'
}

test_it_fits_any_terminal() {
	local term

	echo 'CQ CQ DE N0CALL' | fxb encode rtty -o cq.wav
	for term in linux vt100 xterm; do
		SCREEN_TERM=$term screen_start $term env LC_ALL=C fxb rtty --card file:cq.wav --speed 50
		screen_wait $term 'audio has ended'
		screen_keys $term C-p é C-r F7
		screen_wait $term 'F7: \{call\} is empty'
		expect_match $term.screen '^CQ CQ DE N0CALL'
		expect_match $term.screen '^e<'
		expect_equal "$(LC_ALL=C tr -d ' -~\n' <$term.screen | wc -c)" 0
	done
	screen_text vt100 -e >styled.txt
	expect_no_match styled.txt $'\e\\[3[0-7]m'
}

test_it_follows_a_resize() {
	echo 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG' | fxb encode rtty -o fox.wav
	on_recording fox.wav
	screen_resize a 34 12
	screen_wait a '^LAZY DOG'
	screen_resize a 12 3
	screen_wait a 'Too small'
	screen_resize a 132 43
	screen_wait a '^THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG'
	expect_match a.screen '─M[─┼]+S─'
	screen_keys a C-g
	screen_wait a 'Ctrl-T +transmit'
	screen_quit a
}

test_the_waterfall_shows_in_half_blocks_where_there_are_any() {
	local term

	echo 'EEEEE EEEEE' | fxb encode cw --center 1500 --wpm 5 -o whole.wav
	sox whole.wav dots.wav trim 0 3
	for term in tmux-256color linux; do
		SCREEN_TERM=$term screen_start $term fxb rtty --card file:dots.wav --speed 50
		screen_wait $term 'audio has ended'
		expect_match $term.screen '^( ){32,34}(█|▀|▄)*(▀|▄)(█|▀|▄)*$'
	done
}

test_lines_shorten_by_whole_fields_and_the_help_is_whole() {
	on_silence
	screen_keys a C-g
	screen_wait a 'any key goes back'
	expect_match a.screen 'F8 .*RYRYRYRYRYRYRYRYRYRY DE'
	expect_match a.screen ' \{call\}\{nl\}\{rx\}$'
	screen_keys a Escape
	screen_resize a 44 12
	screen_wait a '^ rtty  idle +45.45 Bd  2210/170 Hz *$'
	expect_match a.screen '^ \^G help  \^C quit  Esc stop  \^T transmit$'
	screen_resize a 30 8
	screen_wait a '^ rtty  idle +2210/170 Hz *$'
	screen_keys a F9
	screen_wait a 'settings file'
	screen_wait a '^ \^G help  \^C quit  Esc stop$'
}

test_the_mouse_is_given_back() {
	on_silence
	expect_equal "$(screen_tmux display -p -t =a: '#{mouse_sgr_flag}#{mouse_any_flag}')" 11
	screen_quit a
	screen_wait_gone a PTT
	expect_equal "$(screen_tmux display -p -t =a: '#{mouse_sgr_flag}#{mouse_any_flag}')" 00
}

test_keys_work_while_the_audio_is_standard_input() {
	echo 'PIPED AUDIO' | fxb encode rtty -o piped.wav
	screen_start a sh -c 'cat piped.wav | fxb rtty --card -'
	screen_wait a 'PIPED AUDIO'
	screen_quit a
}

test_mistakes_are_named() {
	expect_error 1 'needs a terminal.*--no-screen' fxb rtty
	expect_error 1 'needs a terminal' fxb tune
	expect_error 2 'amtor-arq' fxb rtty --mode sitor
	expect_error 2 'fxb decode auto' fxb rtty --mode auto --no-screen
	expect_error 2 'four letters' fxb amtor --selcall 12
	screen_start card fxb rtty --card unix:nowhere
	screen_wait_exit card 1
	expect_match card.err nowhere
	SCREEN_TERM=dumb screen_start dumb fxb rtty --card unix:nowhere
	screen_wait_exit dumb 1
	expect_match dumb.err 'terminal of type "dumb"'
}

test_it_finds_a_signal_as_decode_does_and_moves_the_transmitter_only_when_asked() {
	printf 'THE QUICK BROWN FOX %s\n' 1 2 3 |
		fxb encode rtty --center 900 --baud 50 --shift 450 --reverse -o far.wav
	sox far.wav cut.wav trim 0 12
	mkfifo live.wav
	spawn sh -c 'exec >live.wav; sox -V1 cut.wav -t raw -; exec sleep 1000'
	screen_start a fxb rtty --card file:live.wav --rate 48000 --find
	screen_wait a 'THE QUICK BROWN FOX 2'
	screen_wait a 'receiving .*45.45 Bd  2210/170 Hz .*FIND'
	screen_keys a C-x
	screen_wait a ' 50 Bd  (899|900|901)/450 Hz  REV'
	expect_no_match a.screen FIND
}

again() {
	screen_quit a
	screen_tmux kill-session -t =a
	screen_start a fxb rtty --card file:silence.raw --rate 8000 --tx-file sent.wav "$@"
}

test_mode_tuning_and_sideband_are_remembered_until_an_option_says_otherwise() {
	truncate -s 60M silence.raw
	screen_tmux new-session -d -s keep
	at_exit screen_tmux kill-server
	screen_start a fxb rtty --card file:silence.raw --rate 8000 --centre 1500 --sideband usb
	screen_wait a 1500/170
	screen_keys a C-e C-s Up
	screen_wait a 'ascii .* 1505/200'

	again --no-squelch
	screen_wait a 'ascii .* 1505/200 Hz  AFC *$'
	screen_wait a 'as it was last time'
	expect_match "$XDG_DATA_HOME/faxboard/rtty.last" '^sideband USB'
	again --mode amtor-arq --selcall ABCD
	screen_wait a 'amtor-arq .* 1505/170'
	expect_no_match a.screen 'not answering'
	again --selcall ABCD
	screen_wait a 'selcall ABCD .not answering'

	echo RY | fxb rtty --no-screen --card file:silence.raw --rate 8000 --speed 100 --tx-file plain.wav
	expect_equal "$(fxb decode rtty --mark 2125 --baud 45.45 plain.wav)" RY
	again --baud 75
	screen_wait a 'rtty .*75 Bd  2210/170'
}

# remembering COMMAND MODE STATUS [OPTION...]: it starts with that status line.
remembering() {
	mkdir -p "$XDG_DATA_HOME/faxboard"
	printf 'mode %s\ncenter 1500\n' "$2" >"$XDG_DATA_HOME/faxboard/$1.last"
	truncate -s 60M silence.raw
	screen_start "$2" fxb "$1" --card file:silence.raw --rate 8000 "${@:4}"
	screen_wait "$2" "$3"
	screen_quit "$2"
}

test_a_remembered_mode_does_not_change_what_an_option_means() {
	remembering amtor amtor-fec 'amtor-arq .* 1500/170' --to W1XY
	remembering rtty cw 'rtty .*45.45 Bd  1500/170' --figures ita2
	remembering rtty amtor-arq 'rtty .*45.45 Bd  1500/170.*FIND' --find
	remembering rtty psk31 'psk31 .* 1500 Hz' --to W1XY --no-afc
}

run_tests "$@"
