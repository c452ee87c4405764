#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The band view. Most cases feed it through a pipe, whose pauses stop its clock.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"
# shellcheck source=tests/lib/keying.sh
. "$ROOT/tests/lib/keying.sh"
# shellcheck source=tests/lib/pictures.sh
. "$ROOT/tests/lib/pictures.sh"
# shellcheck source=tests/lib/radio.sh
. "$ROOT/tests/lib/radio.sh"

NEAR_RIG=()

# station NAME MODE HZ CALL: NAME.wav.
station() {
	echo "CQ CQ CQ DE $4 $4 $4 PSE K" | fxb encode "$2" --center "$3" --rate 12000 -o "$1.wav"
}

# band SECONDS [NAME...]: those stations together in noise, as raw audio.
band() {
	local name inputs=()

	sox -R -n -r 12000 noise.wav synth "$1" whitenoise vol 0.03
	for name in "${@:2}"; do
		inputs+=(-v 0.3 "$name.wav")
	done
	sox -R ${2:+-m} "${inputs[@]}" noise.wav -t s16 - pad 0 0.5
}

# on_pipe [OPTION...]: "play" then feeds it.
on_pipe() {
	mkfifo air
	exec {AIR}<>air
	screen_start a "${NEAR_RIG[@]}" fxb scan --card file:air --rate 12000 "$@"
	play 1
	screen_wait a 'Listening'
}

play() {
	band "$@" >&"$AIR"
}

# line_of PATTERN: counted from 1, on the screen as last seen.
line_of() {
	grep -anE -m 1 -- "$1" a.screen | cut -d: -f1
}

# click BUTTON COLUMN LINE
click() {
	screen_type a $'\e'"[<$1;$2;$3M"
}

# Hamlib's dummy radio behind its daemon, in a network namespace of its own.
start_rig() {
	unshare --user --map-root-user --net true || skip "no network namespace for rigctld"
	spawn unshare --user --map-root-user --net sh -c 'ip link set lo up && exec "$@"' - \
		rigctld --model 1 --ptt-type RIG --listen-addr 127.0.0.1
	RIG=$!
	NEAR_RIG=(nsenter --preserve-credentials --target "$RIG" --user --net)
	wait_until grep -qx rigctld "/proc/$RIG/comm"
	wait_until rig set_freq 14070000 set_mode USB 2400
}

rig() {
	"${NEAR_RIG[@]}" rigctl --model 2 --rig-file 127.0.0.1 "$@" 2>/dev/null
}

test_a_row_opens_the_terminal_which_answers_on_its_frequency() {
	station low psk31 700 K1AAA
	station high rtty 2200 W2BBB
	on_pipe --call n0call --tx-file sent.wav
	play 14 low high
	screen_wait a '^. *(69|70). Hz psk31 .*DE K1AAA K1AAA K1AAA PSE K'
	screen_wait a '^. *2(19|20). Hz rtty .*DE W2BBB W2BBB W2BBB PSE K'
	expect_equal "$(line_of '^. *[0-9]+ Hz rtty')" $(($(line_of '^. *[0-9]+ Hz psk31') + 1))

	screen_keys a End Enter
	screen_wait a 'fxb scan: terminal'
	screen_wait a '^CQ CQ CQ DE W2BBB W2BBB W2BBB PSE K'
	expect_no_match a.screen K1AAA
	screen_keys a C-n
	screen_wait a ': W2BBB'
	screen_keys a Enter
	screen_type a 'W2BBB DE N0CALL'
	screen_keys a C-r C-t
	screen_wait a ' sending '
	spawn band 20 >&"$AIR"
	wait_for home/.local/share/faxboard/terminal.log ' TX W2BBB DE N0CALL'
	screen_wait a 'PTT off'
	screen_keys a C-c
	screen_wait a '^> *2(19|20). Hz rtty'
	wait $!

	station high rtty 2200 G3CCC
	play 9 high
	screen_wait a '^> *2(19|20). Hz rtty .*G3CCC PSE K'
	expect_match a.screen '^ 2 signals'
	screen_quit a
	fxb decode rtty --json sent.wav 2>/dev/null >sent.json
	expect_equal "$(jq -r '"\(.center_hz / 20 | round * 20) \(.text)"' sent.json)" '2200 W2BBB DE N0CALL'
	[ ! -e home/.local/share/faxboard/rtty.last ] || fail "fxb rtty would start on this signal"
}

# opened_midway MODE SECONDS: the row is opened when so much of its over has been heard.
opened_midway() {
	local text='CQ DE G4XYZ GALE EXPECTED SOON IN DOVER K' bytes=$((2400 * ${2/./}))

	echo "$text" | fxb encode "$1" --center 1500 --rate 12000 -o over.wav
	band 30 over >over.raw
	on_pipe --call N0CALL --tx-file sent.wav
	head -c "$bytes" over.raw >&"$AIR"
	screen_wait a "Hz $1 .*CQ DE G4XYZ"
	screen_keys a Enter
	screen_wait a 'Type ahead'
	tail -c +$((bytes + 1)) over.raw >&"$AIR"
	screen_wait a 'DOVER K'
	expect_match a.screen "^$text *\$"
	screen_keys a C-c
	screen_wait a ' 1 signal'
	screen_quit a
}

test_morse_is_whole_when_its_row_is_opened_in_mid_letter() {
	opened_midway cw 14.3
}

test_fec_is_whole_when_its_row_is_opened_between_two_copies() {
	opened_midway amtor-fec 7.0
}

test_a_pipe_that_has_given_nothing_is_awaited_in_words_and_can_be_left() {
	mkfifo air
	exec {AIR}<>air
	screen_start a fxb scan --card file:air --rate 12000
	screen_wait a 'Nothing has come from the radio yet'
	screen_quit a
	expect_equal "$(<a.err)" ''
}

test_a_double_click_opens_navtex_on_its_frequency_and_no_call_is_answered() {
	local twice=$'\e[<0;42;5M\e[<0;42;5m\e[<0;42;5M\e[<0;42;5m'

	echo GALE | fxb encode navtex --id EA01 --center 2200 --rate 12000 -o gale.wav
	on_pipe --call N0CALL --tx-file sent.wav
	play "$(soxi -D gale.wav)" gale
	screen_wait a 'Hz navtex .*GALE'
	screen_keys a + +
	screen_wait a 'zoom x4'
	screen_type a "$twice"
	screen_wait a 'fxb scan: terminal'
	screen_keys a C-e
	screen_wait a '^ amtor-arq .* 2(19|20)./170 Hz'
	expect_match a.screen 'not answering'
	expect_no_match a.screen 'tuned to'
	screen_keys a C-c
	screen_wait a ' 1 signal'
	screen_quit a
}

test_frames_are_lines_and_quiet_rows_go() {
	printf 'N0CALL>TEST:one <0x1b>[2J\nN0CALL>TEST:two\n' | fxb encode afsk1200 --rate 12000 -o packet.wav
	station text rtty 500 K1AAA
	on_pipe --dial 144.8 --sideband fm --keep 25
	play 3 packet
	screen_wait a '^>144800.00 kHz afsk1200 .*N0CALL>TEST:two'
	screen_wait a '^N0CALL>TEST:one <0x1b>\[2J$'
	screen_keys a Enter
	screen_wait a 'fxb packet --mode afsk1200$'
	screen_keys a Escape
	play 16 text
	screen_wait a ' rtty +0:0[5-9] .*K1AAA'
	play 25
	screen_wait a ' 1 signal +1 quiet'
	expect_match a.screen '^>144800.00 kHz afsk1200 +0:[34]'
	screen_quit a
}

test_a_packet_row_gives_the_tones_to_connect_on() {
	printf 'N0CALL>TEST:first of two\nN0CALL>TEST:second of two\n' |
		fxb encode afsk300 --mark 900 --space 1100 --rate 12000 -o packet.wav
	on_pipe
	play 6 packet
	screen_wait a 'afsk300 .*second of two'
	screen_keys a Enter
	screen_wait a 'fxb packet --mode afsk300 --mark (89|90). --space 1(09|10).$'
	screen_keys a Escape
	screen_wait a ' 1 signal'
	screen_quit a
}

test_iq_scrolls_resizes_and_takes_the_mouse_on_a_console() {
	local khz inputs=()

	for khz in -20 -12 -6 4 10 18; do
		station one rtty 1000 "K${khz#-}AA"
		make_iq one.wav 48000 0 $((1000 * khz - 1000)) 30 >"at$khz.f32"
		inputs+=(-t f32 -c 2 -r 48000 "at$khz.f32")
	done
	sox -R -m "${inputs[@]}" -b 16 iq.wav
	SIZE=80x8 SCREEN_TERM=linux screen_start a fxb scan iq.wav --iq --speed 20 --dial 7.04
	screen_wait a ENDED
	screen_keys a Home
	screen_wait a '^>7020.00 kHz rtty .*K20AA PSE K'
	expect_match a.screen 'centre 7040.00 kHz +6 signals +1 below'
	screen_keys a NPage Down
	screen_wait a '^>7058.00 kHz rtty .*K18AA PSE K'
	expect_match a.screen ' 1 above'

	screen_resize a 132 40
	screen_wait a '^ 7020.00 kHz'
	screen_wait a '^ {10,11}v {21,22}v {15,16}v {26,27}v {15,16}v {21}V$'
	expect_match a.screen '┼7020─+┼7025─+┼7030'
	expect_no_match a.screen 'above|below'
	screen_keys a + + +
	screen_wait a '┼7056.*┼7059'
	expect_match a.screen '^ {65,66}V$'
	screen_keys a - - - q
	screen_wait_exit a 0
	screen_tmux rename-session -t =a first

	screen_start a fxb scan iq.wav --iq --speed 20
	screen_wait a ENDED
	screen_wait a '^. *-(5999|600.) Hz'
	click 0 50 "$(line_of '^. *-(5999|600.) Hz')"
	screen_wait a 'only receives'
	expect_match a.screen '^CQ CQ CQ DE K6AA K6AA K6AA PSE K'
	screen_keys a q
	screen_wait a '^> *-(5999|600.) Hz'
	click 65 50 10
	screen_wait a '^> *\+(3999|400.) Hz'
	click 0 7 4
	screen_wait a '^CQ CQ CQ DE K20AA'
	screen_keys a C-c
	screen_wait a '^> *-(19999|2000.) Hz'
	screen_quit a
}

test_an_sdr_gives_true_frequencies() {
	echo 'N0CALL>TEST:from the air' | fxb encode afsk1200 -o packet.wav
	sox packet.wav padded.wav pad 0.5 0.5
	make_iq padded.wav 250000 3000 25000 35 >air.cf32
	screen_start a env "SOAPY_SDR_PLUGIN_PATH=$FXB_BUILD/tests/mocks/soapy" \
		fxb scan --card sdr:driver=mock,air=air.cf32 --frequency 144.81
	screen_wait a '^>14482[45]\... kHz afsk1200 .*from the air'
	screen_quit a
}

has_draft() {
	has_lines charts/wefax-*Z.png 20
}

test_a_picture_shows_its_progress_and_is_kept() {
	make_chart sent 70 --rate 12000
	band 85 sent >sent.raw
	on_pipe --dir charts
	head -c $((24000 * 62)) sent.raw >&"$AIR"
	screen_wait a '^> *1[89].. Hz wefax .* line [0-9]{2} .*120 lpm'
	wait_until has_draft
	tail -c +$((24000 * 62 + 1)) sent.raw >&"$AIR"
	screen_wait a 'wefax .* saved wefax-[0-9-]+Z\.png'
	screen_quit a
	expect_equal "$(find charts -type f | wc -l)" 1
	expect_like charts/*.png sent.png 90
}

test_rows_keep_their_frequencies_as_the_dial_turns() {
	start_rig
	rig set_ptt 1
	on_pipe --rig 2:127.0.0.1
	screen_wait a 'dial 14070.00 kHz USB'
	expect_equal "$(rig get_ptt)" 1
	rig set_ptt 0
	station first rtty 1500 K1AAA
	play 8 first
	screen_wait a '^>14071.50 kHz rtty .*K1AAA PSE K'

	rig set_freq 14070700
	screen_wait a 'dial 14070.70 kHz USB'
	station first rtty 800 K1AAA/P
	station second rtty 1500 W2BBB
	play 11 first second
	screen_wait a '^ 14072.20 kHz rtty .*W2BBB PSE K'
	screen_wait a '^>14071.50 kHz rtty .*K1AAA/P PSE K'
	expect_match a.screen ' 2 signals'

	rig set_freq 7040000 set_mode PKTLSB 2400
	screen_wait a 'dial 7040.00 kHz LSB'
	play 8 second
	screen_wait a '^  7038.50 kHz rtty .*W2BBB PSE K'
	expect_match a.screen '^>14071.50 kHz'
	screen_keys a Enter
	screen_wait a 'turn the dial back to 14070.70 kHz USB'
	screen_keys a Enter

	rig set_mode CW 500
	screen_wait a 'the radio is in CW'
	screen_wait a 'dial unknown'
	rig set_freq 14071000 set_mode USB 2400
	screen_wait a 'dial 14071.00 kHz USB'
	screen_keys a Enter
	screen_wait a ' (49|50)./170 Hz'
	screen_keys a C-c
	screen_wait a 'dial 14071.00 kHz USB'

	rig set_ptt 1
	kill -STOP "$RIG"
	screen_keys a '?'
	screen_wait a 'ask the radio for its dial'
	screen_keys a Escape
	screen_wait a 'dial unknown'
	screen_quit a
	kill -CONT "$RIG"
	expect_equal "$(rig get_ptt)" 1
}

openings() {
	grep -c '^open' radio.log || true
}

test_the_keying_port_is_opened_only_on_request() {
	station caller rtty 1500 K1AAA
	band 8 caller | sox -R -t s16 -r 12000 - -r 48000 -c 2 in.raw
	shared_device
	start_mock digirig-ts590
	fxb config --card alsa:radio --ptt rig:2031:./port --channel left 2>config.log
	screen_start a "${mocked[@]}" fxb scan --call N0CALL
	screen_wait a "d opens the radio's control port"
	expect_equal "$(openings)" 0
	screen_keys a d
	screen_wait a 'dial 14070.00 kHz USB'
	screen_wait a ' rtty .*K1AAA'
	then_expect

	screen_keys a Enter
	screen_wait a 'Type ahead'
	screen_keys a C-t
	then_expect data
	screen_keys a C-c
	then_expect unkeyed
	screen_wait a 'dial 14070.00 kHz USB'
	screen_quit a
	then_expect
}

test_a_port_that_another_program_keys_by_is_left_alone() {
	local before

	start_mock digirig-ts590
	start_tnc rig:2031:./port
	send_long
	then_expect data
	before=$(openings)
	screen_start a "${mocked[@]}" fxb scan --rig ptt
	screen_wait a "another fxb \(process $TNC\) has the radio's control port"
	screen_keys a Escape
	screen_quit a
	expect_equal "$(openings)" "$before"
	then_expect
}

test_mistakes_are_named() {
	band 1 >a.raw
	expect_error 1 'needs a terminal.*decode auto' fxb scan a.raw --rate 12000
	expect_error 2 'but not both' fxb scan a.raw --card alsa:null
	expect_error 2 'give --dial or --rig' fxb scan a.raw --dial 14.07 --rig 1
	expect_error 2 '--rig: expected a Hamlib model' fxb scan a.raw --rig radio
	expect_error 2 '--rig ptt needs a sound card' fxb scan a.raw --rig ptt
	expect_error 2 'not for IQ' fxb scan a.raw --iq --sideband lsb
	expect_error 2 'IQ is only received' fxb scan a.raw --iq --tx-file sent.wav
	screen_start a fxb scan missing.wav --iq
	screen_wait_exit a 1
	expect_match a.err 'missing.wav'
}

run_tests "$@"
