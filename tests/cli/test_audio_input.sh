#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Audio as people have it gives the same frames as a clean file, or a message.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

FRAMES='N0CALL>TEST:first
N0CALL>TEST,WIDE1-1:second<0x0d>'

clean() {
	echo "$FRAMES" | fxb encode afsk1200 -o clean.wav
}

# same FILE [OPTION...]: by name, and through a pipe in odd pieces.
same() {
	expect_equal "$1: $(fxb decode afsk1200 "$@")" "$1: $FRAMES"
	expect_equal "piped $1: $(dd if="$1" bs=777 status=none | fxb decode afsk1200 - "${@:2}")" "piped $1: $FRAMES"
}

# poke FILE OFFSET BYTES
poke() {
	printf '%b' "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

test_rates() {
	local rate

	clean
	for rate in 7119 8000 11025 22050 44100 96000 192000; do
		sox clean.wav -r $rate $rate.wav
		same $rate.wav
	done
}

test_sample_formats() {
	local format

	clean
	for format in 8:unsigned 16:signed 24:signed 32:signed 32:float 64:float 8:a-law 8:mu-law 4:ima-adpcm; do
		sox clean.wav -b "${format%:*}" -e "${format#*:}" "$format.wav"
		same "$format.wav"
	done
}

test_containers() {
	local type

	clean
	for type in flac ogg mp3 au aiff; do
		sox clean.wav clean.$type
		same clean.$type
		cp clean.$type misnamed.wav
		same misnamed.wav
	done
	sox clean.wav -r 22050 clean.raw
	same clean.raw --rate 22050
	same clean.wav --rate 8000 # a header wins
}

test_what_we_write_reads_back() {
	local type

	for type in wav flac ogg au; do
		echo "$FRAMES" | fxb encode afsk1200 --rate 44100 -o out.$type
		expect_equal "$(soxi -t out.$type | sed s/vorbis/ogg/) $(soxi -r out.$type)" "$type 44100"
		same out.$type
	done
	echo "$FRAMES" | fxb encode afsk1200 -o - | sox -V1 - streamed.wav
	same streamed.wav
}

test_false_wav_lengths() {
	local length

	clean
	for length in '\0\0\0\0' '\377\377\377\377' '\0\0\0\200' '\0\20\0\0' '\1\20\0\0'; do
		cp clean.wav false.wav
		poke false.wav 4 "$length"
		poke false.wav 40 "$length"
		same false.wav
	done
}

test_long_headers_and_trailers() {
	clean
	{
		head -c 12 clean.wav
		printf 'JUNK\241\206\1\0' # 100001 bytes, and one of padding
		head -c 100002 /dev/zero
		tail -c +13 clean.wav
	} >long.wav
	same long.wav

	echo 'N0CALL>TEST:not audio' | fxb encode afsk1200 -o hidden.raw
	{ cat clean.wav && printf 'LIST\377\377\377\0' && cat hidden.raw; } >trailer.wav
	same trailer.wav
}

test_a_truncated_file_gives_what_it_has() {
	local type

	clean
	for type in wav flac ogg; do
		sox clean.wav whole.$type repeat 9
		head -c $(($(stat -c %s whole.$type) / 2 | 1)) whole.$type >cut.$type
		fxb decode afsk1200 cut.$type >frames.txt
		expect_equal "$(head -n 2 frames.txt)" "$FRAMES"
	done
}

test_levels() {
	clean
	sox -D clean.wav quiet.wav gain -60
	sox clean.wav -e float faint.wav gain -95
	sox -V1 clean.wav clipped.wav gain 30
	sox clean.wav offset.wav gain -30 dcshift 0.6
	for file in quiet faint clipped offset; do
		same $file.wav
	done
}

test_stereo() {
	clean
	sox clean.wav left.wav remix 1 0
	sox clean.wav right.wav remix 0 1
	sox clean.wav antiphase.wav remix 1 1v-1
	sox -R -n -r 48000 hiss.wav synth 2 whitenoise gain -3
	sox -n -r 48000 hum.wav synth 2 sine 50 gain -3
	sox -M hiss.wav -v 0.3 clean.wav beside_hiss.wav
	sox -M hum.wav -v 0.3 clean.wav beside_hum.wav
	sox clean.wav late.wav pad 0.3 0 gain -30
	sox -M hiss.wav late.wav under_hiss.wav
	for file in left right antiphase beside_hiss under_hiss beside_hum; do
		same $file.wav
	done
	same right.wav --channel right
	expect_equal "$(fxb decode afsk1200 --channel left right.wav)" ''
}

test_a_frame_comes_out_while_the_pipe_pauses() {
	local rate

	for rate in 48000 11025; do
		echo 'N0CALL>TEST:at once' | fxb encode afsk1200 --rate $rate --txtail 0 -o whole.wav
		sox whole.wav $rate.raw trim 0 -0.1 # all of the silence after it
		mkfifo pipe$rate
		spawn fxb decode afsk1200 --rate $rate pipe$rate >$rate.txt
		exec 3>pipe$rate
		cat $rate.raw >&3
		wait_for $rate.txt 'at once'
		cat $rate.raw >&3
		exec 3>&-
		wait $!
		expect_equal "$(grep -c 'at once' $rate.txt)" 2
	done
}

test_what_is_not_audio_is_named() {
	clean
	: >empty.wav
	seq 1000 >text.wav
	head -c 44 clean.wav >header.wav
	head -c 30 clean.wav >stump.wav
	cp clean.wav slow.wav && poke slow.wav 24 '\1\0\0\0'
	cp clean.wav wide.wav && poke wide.wav 22 '\377\377'
	sox clean.wav -r 8000 narrow.wav

	expect_error 1 'cannot open missing.wav: No such file' fxb decode afsk1200 missing.wav
	expect_error 1 'cannot read \.: Is a directory' fxb decode afsk1200 .
	expect_error 1 'empty.wav is empty' fxb decode afsk1200 empty.wav
	expect_error 1 'text.wav is not audio.*--rate' fxb decode afsk1200 text.wav
	expect_error 1 'header.wav holds no samples' fxb decode afsk1200 header.wav
	expect_error 1 'stump.wav has a damaged or incomplete header' fxb decode afsk1200 stump.wav
	expect_error 1 'rate of 1 Hz; resample' fxb decode afsk1200 slow.wav
	expect_error 1 '65535 channels' fxb decode afsk1200 wide.wav
	expect_error 1 '8000 Hz cannot hold g3ruh9600' fxb decode g3ruh9600 narrow.wav
}

test_endless_bad_input_is_refused_within_a_memory_cap() {
	mkdir -p "$XDG_CONFIG_HOME/faxboard"
	ulimit -v 100000
	expect_error 1 'standard input is not audio' fxb decode afsk1200 - </dev/zero
	expect_error 1 'line 1: this is not text' fxb encode afsk1200 -o out.wav /dev/zero
	expect_error 1 'line 1: longer than 65536' fxb encode afsk1200 -o out.wav <(tr '\0' x </dev/zero)
	seq 1000000 | sed 's/^/#/' >"$XDG_CONFIG_HOME/faxboard/faxboard.conf"
	expect_error 1 'line 2001: settings are limited' fxb config --card alsa:null
}

test_more_audio_than_the_memory_cap_passes_through() {
	clean
	sox clean.wav -r 192000 -b 64 -e float -c 2 heavy.wav
	ulimit -v 100000
	sox -V1 heavy.wav -t wav - repeat 39 | fxb decode afsk1200 - >frames.txt
	expect_equal "$(wc -l <frames.txt)" 80
}

run_tests "$@"
