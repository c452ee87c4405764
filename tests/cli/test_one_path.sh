#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# For every mode in the table, the same signal gives the same output from a file and from a card.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

modes_of() {
	fxb "$1" --help | sed -n '/^Modes:/,/^$/s/^  \([a-z][a-z0-9-]*\).*/\1/p'
}

# Off the usual tuning where the mode has one, so that it has to be found on both roads.
make_signal() {
	local help tuning=()

	help=$(fxb encode "$1" --help)
	[[ $help != *--center* ]] || tuning=(--center 1750)
	case $help in
	*PICTURE*)
		convert -size 400x20 pattern:checkerboard -normalize sent.png
		fxb encode "$1" -o clean.wav sent.png
		;;
	*'SRC>DST'*)
		[[ $1 != bpsk* ]] || tuning=()
		printf 'N0CALL>APRS:%s\n' one two three | fxb encode "$1" "${tuning[@]}" -o clean.wav
		;;
	*) fxb encode "$1" "${tuning[@]}" -o clean.wav <<<$'ZCZC EA01\nTHE QUICK BROWN FOX 73\nNNNN' ;;
	esac
	sox -R -m clean.wav <(sox -R -V1 clean.wav -t wav - synth whitenoise vol 0.05) signal.wav 2>/dev/null
}

check_picture() {
	local psnr

	fxb decode "$1" signal.wav -o file.png
	fxb decode "$1" --card file:signal.wav --speed 1000 -o card.png
	# The card's filters delay the audio, and silence follows it, so a line more may be drawn.
	(($(identify -format %h card.png) - $(identify -format %h file.png) <= 2)) ||
		fail "$1: $(identify card.png file.png)"
	convert card.png -crop "$(identify -format %wx%h file.png)+0+0" +repage card.png
	psnr=$(compare -metric PSNR file.png card.png null: 2>&1 || true)
	[[ $psnr == inf || $psnr == 0 ]] || ((${psnr%.*} >= 25)) || fail "$1: the pictures differ: $psnr dB"
}

check_mode() {
	make_signal "$1"
	if [[ $(fxb decode "$1" --help) == *--palette* ]]; then
		check_picture "$1"
		return
	fi
	fxb decode "$1" signal.wav >file.txt
	fxb decode "$1" --card file:signal.wav --speed 1000 >card.txt
	expect_match file.txt 'three|THE QUICK BROWN FOX 73'
	expect_equal "$(<card.txt)" "$(<file.txt)"

	# The terminal does not search, and ARQ would answer.
	[[ $1 != amtor-arq && $(fxb rtty --help) =~ --mode\ [a-z0-9|-]*$1\| ]] || return 0
	fxb rtty --no-screen --mode "$1" --center 1750 --card file:signal.wav --speed 1000 </dev/null >terminal.txt
	expect_equal "$(grep . terminal.txt)" "$(grep . file.txt)"
}

# Times and frequencies differ by what the card's filters add.
test_auto_is_the_same_from_a_file_and_a_card() {
	make_signal rtty
	fxb decode auto signal.wav | cut -c 11- >file.txt
	fxb decode auto --card file:signal.wav --speed 1000 | cut -c 11- >card.txt
	expect_match file.txt 'THE QUICK BROWN FOX 73'
	expect_equal "$(<card.txt)" "$(<file.txt)"
}

for MODE in $(modes_of encode); do
	eval "test_${MODE//-/_}_is_the_same_from_a_file_and_a_card() { check_mode $MODE; }"
done

test_every_mode_that_decodes_encodes_too() {
	expect_equal "$(modes_of encode)" "$(modes_of decode | grep -vx auto)"
	(($(modes_of decode | wc -l) >= 15)) || fail "modes are missing: $(modes_of decode)"
}

test_a_file_and_a_card_together_are_refused() {
	expect_error 2 'but not both' fxb decode rtty --card file:a.wav b.wav
}

test_every_spelling_means_the_same() {
	local name

	fxb encode bpsk1200 --center 1400 --scramble -o center.wav <<<'N0CALL>APRS:hi'
	for name in centre carrier; do
		fxb encode bpsk1200 "--$name" 1400 --scramble on -o "$name.wav" <<<'N0CALL>APRS:hi'
		cmp center.wav "$name.wav"
	done
	for name in --repair --repair=on '--repair off'; do
		# shellcheck disable=SC2086 # one of them is two words
		expect_equal "$(fxb decode bpsk1200 --centre=1400 $name center.wav)" 'N0CALL>APRS:hi'
	done
	fxb config --card file:center.wav --center 1400 2>err
	expect_match err 'saved carrier = 1400'
	fxb config --card file:center.wav --mode afsk300 --mark 1770 --space 1600 >/dev/null 2>&1
	fxb config --card file:center.wav --center 2210 >/dev/null 2>&1
	expect_equal "$(fxb config --card file:center.wav 2>err | grep -E '^(mark|space|carrier) ' | xargs)" \
		'mark = 2295 space = 2125 carrier = 1400'

	fxb encode rtty --preset amateur -o amateur.wav <<<RY
	fxb encode rtty --preset rtty -o rtty.wav <<<RY
	cmp amateur.wav rtty.wav
	for name in no-screen plain unattended; do
		expect_equal "$(fxb rtty "--$name" --card file:rtty.wav --speed 100 </dev/null)" RY
	done
	fxb wefax --no-screen --card file:rtty.wav --speed 100 2>err
	expect_match err 'waiting for pictures'
}

test_a_preset_means_the_same_in_every_command() {
	local mode preset options text='N0CALL>TEST:RYRY 73'

	while read -r mode preset options; do
		# shellcheck disable=SC2086 # a list of words
		fxb encode "$mode" $options -o plain.wav <<<"$text"
		fxb encode "$mode" --preset "$preset" -o "$mode.wav" <<<"$text"
		cmp plain.wav "$mode.wav"
		fxb decode "$mode" --preset "$preset" "$mode.wav" >out
		expect_match out 'RYRY 73'
		expect_error 2 "preset is .*$preset.*, not 'sstv'" fxb decode "$mode" --preset sstv plain.wav
	done <<-END
		rtty weather --baud 50 --shift 450 --figures ita2
		ascii commercial --baud 75 --shift 850
		amtor-fec amtor --baud 100 --shift 170
		amtor-arq amtor --baud 100 --shift 170
		navtex amtor --baud 100 --shift 170
		afsk1200 packet
		afsk300 packet-hf --mark 1600 --space 1800
	END
	fxb rtty --no-screen --mode ascii --preset commercial --card file:ascii.wav --speed 100 </dev/null >out
	expect_match out 'RYRY 73'
	expect_error 2 "preset is amtor, not 'weather'" fxb encode navtex --preset weather -o a.wav

	# No preset says how many bits ASCII has, so that is still found.
	fxb encode ascii --preset amtor --parity even -o even.wav <<<"$text $text"
	expect_equal "$(fxb decode ascii --preset amtor even.wav)" "$text $text"

	fxb wefax --no-screen --preset fax --card file:rtty.wav --speed 100
	expect_error 2 "preset is fax, not 'weather'" fxb decode wefax --preset weather rtty.wav

	fxb config --card file:rtty.wav --mark 2110 --space 2310
	fxb config --card file:rtty.wav --preset packet-hf --space 1770
	fxb config --card file:rtty.wav >out
	expect_equal "$(grep -E '^(mode|mark|space) ' out | xargs)" 'mode = afsk300 mark = 1600 space = 1770'
	expect_error 2 "preset is packet or packet-hf, not 'rtty'" fxb tnc --preset rtty
}

test_any_two_of_the_tones_centre_and_shift_fix_the_rest() {
	local mode options

	for mode in rtty afsk300; do
		fxb encode $mode --mark 1000 --space 1300 -o both.wav <<<'A>B:C'
		for options in '--center 1150 --shift 300' '--center 1150 --space 1300' '--mark 1000 --shift 300'; do
			# shellcheck disable=SC2086 # a list of words
			fxb encode $mode $options -o two.wav <<<'A>B:C'
			cmp both.wav two.wav
		done
		expect_error 2 'tones disagree' fxb decode $mode --center 1150 --mark 1000 --shift 200 both.wav
	done
	expect_error 2 'tones disagree' fxb tune --center 1150 --mark 1000 --shift 200

	# Release 0.1.0 let the two tones overrule the shift here.
	expect_equal "$(fxb decode afsk300 --mark 1000 --space 1300 --shift 200 both.wav)" 'A>B:C'
}

run_tests "$@"
