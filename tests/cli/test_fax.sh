#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/pictures.sh
. "$ROOT/tests/lib/pictures.sh"

test_a_chart_comes_back_with_its_settings_in_the_file() {
	make_chart sent 80
	expect_equal "$(fxb decode wefax sent.wav -o got.png)" got.png
	expect_like got.png sent.png 93
	identify -verbose got.png >facts
	expect_match facts 'color_type: 0 '
	expect_match facts 'bit_depth: 8'
	expect_match facts 'Description: wefax, 80 lines, 120 lpm, IOC 576, phased, center 1[89].. Hz'
	expect_match facts 'Creation Time: 2...-..-..T'
}

# Straight from the standard, with hard edges, at a rate that fits no pixel.
test_a_chart_from_another_encoder_is_read() {
	draw_chart chart 905 60 1 sent.png
	convert sent.png -compress none pgm:- | awk '
		function send(white) {
			phase += 6.283185307 * (1560 + 800 * white) / 7350
			print 0, 0.5 * sin(phase)
		}
		NR > 3 { for (i = 1; i <= NF; i++) pixel[count++] = $i / 255 }
		END {
			print "; Sample Rate 7350"
			line = 7350 * 60 / 240 * 1.0002
			for (i = 0; i < 12 * line; i++) send(int(i * 2 * 675 / 7350) % 2)
			for (i = 0; i < 20 * line; i++) send((i / line + 0.025) % 1 < 0.05)
			for (i = 0; i < 60 * line; i++) send(pixel[int(i / line * 905)])
			for (i = 0; i < 12 * line; i++) send(int(i * 2 * 450 / 7350) % 2)
		}' | sox -t dat - -t wav -b 16 - | fxb decode wefax - -o got.png
	expect_like got.png sent.png 88
}

test_satellite_pictures_come_back() {
	draw_chart clouds 800 60 1 am.png
	fxb encode wefax-am am.png -o am.wav --rate 11025
	sox am.wav quiet.wav gain -40
	fxb decode wefax-am quiet.wav -o got.png
	convert got.png -crop 800x+40+0 +repage am-got.png
	expect_like am-got.png am.png 98

	draw_chart clouds 909 40 1 apt.png
	fxb encode apt apt.png -o apt.wav --rate 11025
	fxb decode apt apt.wav -o got.png --force
	convert got.png -crop 909x+1126+0 +repage apt-got.png
	expect_like apt-got.png apt.png 98
}

test_further_pictures_are_numbered_and_none_is_overwritten() {
	make_chart sent 20
	sox sent.wav sent.wav sent.wav three.wav
	echo precious >got-2.png
	expect_equal "$(fxb decode wefax three.wav -o got.png | xargs)" 'got.png got-3.png got-4.png'
	expect_equal "$(<got-2.png)" precious
	expect_error 1 'got-2.png exists.*--force' fxb decode wefax sent.wav -o got-2.png
	fxb decode wefax sent.wav -o got-2.png --force
	expect_equal "$(picture_size got-2.png)" 1810x20
}

test_palettes() {
	draw_chart clouds 1810 20 1 sent.png
	fxb encode wefax sent.png -o sent.wav --rate 8000
	for palette in bw:2 4:4 8:8 16:16; do
		fxb decode wefax sent.wav -o - --palette "${palette%:*}" --black 30 --white 70 >got.png
		expect_equal "$(identify -format %k got.png)" "${palette#*:}"
	done
	expect_equal "$(identify -format '%[colorspace]' got.png)" sRGB
}

test_each_automatic_step_can_be_overridden() {
	make_chart sent 60 --lpm 100 --center 1500 --shift 600 --reverse
	sox sent.wav bare.wav trim 35.4 36
	fxb decode wefax bare.wav -o first.png --manual --lpm 100 --ioc 576 --center 1500 \
		--shift 600 --reverse --slant 0 --plain --line-start 300 2>log
	expect_match log '100 lpm, IOC 576, not phased, center 1500 Hz, shift 600 Hz, reversed, slant .0.0'
	convert first.png -roll +300+0 -blur 0x3 got.png
	convert sent.png -blur 0x3 soft.png
	expect_like got.png soft.png 85
}

test_a_png_of_any_kind_is_sent_alike() {
	draw_chart clouds 200 3 1 grey.png
	fxb encode apt grey.png -o grey.wav --rate 12000
	convert grey.png PNG8:palette.png
	convert grey.png -interlace PNG PNG24:interlaced.png
	convert grey.png PNG64:deep.png
	for kind in palette interlaced deep; do
		fxb encode apt -o $kind.wav --rate 12000 <$kind.png
		sox -m -v 1 grey.wav -v -1 $kind.wav -n stat 2>difference
		expect_match difference '^RMS +amplitude: +0\.00[0-2]'
	done

	convert -size 200x3 xc:transparent clear.png
	convert -size 200x3 xc:white -monochrome white.png
	fxb encode apt clear.png -o clear.wav --rate 12000
	fxb encode apt white.png -o white.wav --rate 12000
	cmp clear.wav white.wav
}

test_pictures_that_cannot_be_sent_are_explained() {
	draw_chart clouds 10 2000 1 tall.png
	draw_chart clouds 70000 1 1 wide.png
	head -c 300 tall.png >short.png
	echo words >words.png
	ulimit -v 200000
	expect_error 1 'minutes, over the limit of 120' fxb encode wefax tall.png -o out.wav
	expect_error 1 'over the limit of 65535' fxb encode wefax wide.png -o out.wav
	expect_error 1 'cut short' fxb encode wefax short.png -o out.wav
	expect_error 1 'not a PNG' fxb encode wefax words.png -o out.wav
	[ ! -e out.wav ]
}

test_noise_gives_no_file() {
	sox -R -n -r 8000 noise.wav synth 60 whitenoise vol 0.3
	for mode in wefax wefax-am apt; do
		expect_error 0 'no .* picture was found' fxb decode $mode noise.wav -o got.png
	done
	[ ! -e got.png ]
}

test_progress_counts_no_picture_that_has_not_begun() {
	make_chart sent 20
	sox sent.wav long.wav pad 0 200
	script -qec 'fxb decode wefax --card file:long.wav --speed 150 -o got.png' /dev/null >shown.txt </dev/null
	expect_match shown.txt 'minutes read'
	expect_no_match shown.txt 'picture 2| 0 lines'
}

test_a_full_disk_is_reported() {
	make_chart sent 50
	expect_error 1 'No space left' fxb decode wefax sent.wav -o /dev/full
	(
		trap '' XFSZ
		ulimit -f 2
		fxb wefax --card file:sent.wav --speed 1000 --dir charts 2>log || echo "status $?" >>log
	)
	expect_match log 'status 1'
	expect_match log 'cannot write charts/wefax-.*too large'
	expect_match log '1 of 1 pictures could not be saved'
	expect_equal "$(ls charts)" ''
}

# feed_and_stall SECONDS COMMAND...: it gets so much of sent.wav, through a pipe that stays open.
feed_and_stall() {
	mkfifo pipe
	exec 3<>pipe
	spawn "${@:2}" <pipe >names 3>&-
	receiver=$!
	sox sent.wav -t raw - trim 0 "$1" >&3
}

has_chart() {
	has_lines "$(find charts -name '*.png')" "$1"
}

test_a_kill_loses_at_most_thirty_seconds() {
	make_chart sent 250
	feed_and_stall $((35 + 100)) fxb decode wefax - --rate 8000 -o got.png
	wait_until has_lines got.png 140
	kill -KILL $receiver

	rm pipe
	feed_and_stall $((35 + 100)) fxb wefax --card - --rate 8000 --dir charts
	wait_until has_chart 140
	kill -KILL $receiver
}

test_a_pipe_that_pauses_after_the_stop_tone_gives_its_picture() {
	make_chart sent 20
	feed_and_stall $((35 + 10 + 5)) fxb decode wefax - --rate 8000 -o got.png
	wait_for names got.png
	expect_like got.png sent.png 93
}

test_an_interrupt_saves_what_has_arrived() {
	make_chart sent 250
	feed_and_stall $((35 + 60)) fxb wefax --card - --rate 8000 --dir charts
	wait_until has_chart 60
	kill -TERM $receiver
	wait $receiver
	identify -verbose "$(<names)" >facts
	expect_match facts 'ended with no stop tone'
}

test_a_lost_card_saves_what_has_arrived() {
	make_chart sent 600
	start_sim 1 --speed 30 --play sent.wav
	sim=$!
	spawn fxb wefax --card unix:air/card0 --dir charts >names
	wait_until has_chart 30
	kill -KILL $sim
	wait_for names '^charts/wefax-[0-9]{8}-[0-9]{6}Z\.png$'
	has_lines "$(<names)" 30
}

test_unattended_every_chart_gets_a_file_in_the_usual_folder() {
	make_chart sent 30
	sox sent.wav sent.wav two.wav
	fxb wefax --card file:two.wav --speed 1000 >names
	expect_equal "$(sort -u names | grep -c "^$XDG_DATA_HOME/faxboard/charts/")" 2
	while read -r name; do
		expect_like "$name" sent.png 93
	done <names
}

# Northwood's frame runs down the chart at the end of the phasing pulse.
test_the_northwood_charts_are_upright() {
	need_recordings
	for name in 0748 0824; do
		fxb decode wefax "$RECORDINGS/wefax/northwood_4610_$name.wav" -o $name.png 2>log
		expect_match log '3.. lines, 120 lpm, IOC 576, phased, center 186. Hz'
		for top in 70 240; do
			expect_equal "$(convert $name.png -crop 5x60+44+$top -format '%[fx:mean<0.6]' info:)" 1
		done
	done
}

test_the_noaa_pass_has_straight_bars() {
	need_recordings
	fxb decode apt "$RECORDINGS/apt/noaa_weak_15s.wav" -o got.png 2>log
	expect_match log '(19|20|21) lines'
	convert got.png -crop 28x+4+0 +repage -scale 28x1! bars.png
	convert -size 4x1 xc:black -fill white -draw 'line 0,0 1,0' -write mpr:cycle +delete \
		-size 28x1 tile:mpr:cycle sync.png
	expect_like bars.png sync.png 80
}

run_tests "$@"
