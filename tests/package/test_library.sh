#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# libfaxboard as a stranger meets it: installed, and found by pkg-config alone.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

staged() {
	MAKEFLAGS='' flock "$FXB_BUILD" make -s -C "$ROOT" BUILD="${FXB_BUILD#"$ROOT"/}" \
		PREFIX="$PWD/opt" LIBDIR="$PWD/opt/lib64" INCLUDEDIR="$PWD/opt/headers" \
		DESTDIR=/ "$@" >/dev/null
}

# build COMPILER ARGUMENT...: $SOURCE or else the example, as ./decode.
build() {
	local flags

	staged install-library
	export LD_LIBRARY_PATH=$PWD/opt/lib64
	read -ra flags < <(PKG_CONFIG_LIBDIR=opt/lib64/pkgconfig pkg-config --cflags --libs libfaxboard)
	"$@" -Wall -Wextra -pedantic -Werror "${SOURCE:-$ROOT/docs/examples/decode.c}" -o decode "${flags[@]}"
}

# agrees MODE FILE [OPTION=VALUE...]: with fxb decode. What both printed is left in ours.txt.
agrees() {
	local options=("${@:3}")

	./decode "$@" >ours.txt 2>news.txt
	fxb decode "$1" "$2" "${options[@]/#/--}" >theirs.txt 2>/dev/null
	cmp ours.txt theirs.txt
}

test_the_example_prints_text_and_frames_as_fxb_does() {
	local mode

	build cc -std=c11
	for mode in rtty amtor-fec navtex cw psk31; do
		echo 'CQ CQ DE N0CALL' | fxb encode $mode --rate 8000 -o cq.flac
		agrees $mode cq.flac
		expect_match ours.txt 'CQ DE N0CALL'
	done
	for mode in afsk1200 g3ruh9600; do
		printf '%s\n' 'N0CALL>APRS,WIDE1-1:one' 'N0CALL-7>CQ:two<0x1b>[2J' >frames.txt
		fxb encode $mode frames.txt -o frames.wav
		agrees $mode frames.wav
		cmp ours.txt frames.txt
	done
	sox frames.wav -t raw - | ./decode g3ruh9600 - rate=48000 | cmp - frames.txt
	sox frames.wav -t raw - | ./decode afsk1200 - rate=48000 | cmp - /dev/null
}

test_received_controls_do_not_reach_the_terminal() {
	build cc
	printf 'CQ CQ DE N0CALL \033[2J\a caf\303\251 \342\200\256 \377 OVER\n' |
		minimodem --tx -f controls.wav -8 -M 1270 -S 1070 300
	agrees ascii controls.wav baud=300 bits=8 parity=none
	expect_equal "$(<ours.txt)" 'CQ CQ DE N0CALL <0x1b>[2J<0x07> café <0xe2><0x80><0xae> <0xff> OVER'
}

test_the_example_saves_the_picture_that_fxb_does() {
	build cc
	convert -size 1809x40 gradient: -fill black -draw 'rectangle 300,0 500,40' sent.png
	fxb encode wefax sent.png --rate 11025 -o chart.wav
	fxb decode wefax chart.wav -o theirs.png >/dev/null 2>&1
	echo precious >picture-1.pgm
	./decode wefax chart.wav >ours.txt
	expect_match ours.txt '^picture-2.pgm: wefax, [0-9]+ lines'
	expect_equal "$(<picture-1.pgm)" precious
	cmp <(convert picture-2.pgm pgm:-) <(convert theirs.png -strip pgm:-)
}

test_the_encoder_in_the_manual_gives_the_samples_that_fxb_does() {
	{
		printf '#include <faxboard.h>\n#include <stdio.h>\nint main(void) {\n'
		sed -n '/^struct faxboard_encoder/,/^faxboard_encoder_free/p' "$ROOT/docs/library.md"
		echo '}'
	} >encode.c
	SOURCE=encode.c build cc
	./decode | sox -D -t f32 -r 48000 -c 1 - ours.wav
	echo 'CQ DE N0CALL' | fxb encode psk31 -o theirs.wav
	expect_equal "$(soxi -s ours.wav)" "$(soxi -s theirs.wav)"
	sox -m -v 1 ours.wav -v -1 theirs.wav -n stat 2>difference.txt
	expect_match difference.txt '^Maximum amplitude: +0\.0000'
}

test_bad_modes_options_and_files_get_one_line() {
	build cc
	echo RY | fxb encode rtty --rate 8000 -o ry.wav
	expect_error 1 "'rt\?ty' is no mode to decode; there are afsk1200 .* rtty" ./decode $'rt\nty' ry.wav
	expect_error 1 "rtty has no option 'json'; it takes rate .* baud" ./decode rtty ry.wav json
	expect_error 1 "baud is a number from .*, not 'fast'" ./decode rtty ry.wav baud=fast
	expect_error 1 'baud needs a value' ./decode rtty ry.wav baud
	expect_error 1 'reverse takes no value' ./decode rtty ry.wav reverse=no
	expect_error 1 'the tones disagree' ./decode afsk300 ry.wav centre=1700 mark=1600 space=1900
	expect_error 1 'sampled at 8000 Hz cannot hold g3ruh9600' ./decode g3ruh9600 ry.wav
	expect_error 1 'cannot open gone.wav: No such file' ./decode rtty gone.wav
	expect_error 1 'is not audio' ./decode rtty "$ROOT/Makefile"
}

test_it_works_from_cxx_and_with_a_decimal_comma() {
	cat >locale.cpp <<-'END'
		#include <clocale>
		#include <cstdio>
		static struct probe {
			probe() { std::setlocale(LC_ALL, ""); }
			~probe() { std::fprintf(stderr, "ours is still %.1f\n", 1.5); }
		} probe;
	END
	build c++ -std=c++11 locale.cpp -x c++
	localedef -i de_DE -f ISO-8859-1 "$PWD/de_DE"
	echo 'CQ CQ DE N0CALL' | fxb encode rtty -o cq.wav
	env LOCPATH="$PWD" LC_ALL=de_DE ./decode rtty cq.wav baud=45.45 >ours.txt 2>news.txt
	expect_equal "$(<ours.txt)" 'CQ CQ DE N0CALL'
	expect_match news.txt '45\.45'
	expect_match news.txt 'ours is still 1,5'
}

test_it_exports_what_the_header_the_page_and_the_package_list_and_no_more() {
	local library=opt/lib64/libfaxboard.so name

	staged install-library
	nm -D --defined-only --format=just-symbols $library | sort >exported.txt
	grep -o '\bfaxboard_[a-z_]*(' opt/headers/faxboard.h | tr -d '(' | sort -u | diff - exported.txt
	sed -n 's/^ \(.*\)@Base.*/\1/p' "$ROOT/debian/libfaxboard1.symbols" | sort | diff - exported.txt
	MANWIDTH=80 man --warnings=w -M opt/share/man libfaxboard >page.txt 2>warnings.txt
	expect_equal "$(<warnings.txt)" ''
	while read -r name; do
		expect_match page.txt "$name\([a-z]"
	done <exported.txt

	readelf --dynamic $library >dynamic.txt
	expect_match dynamic.txt 'SONAME.*\[libfaxboard\.so\.1\]'
	expect_match dynamic.txt NODELETE
	expect_no_match dynamic.txt 'curses|tinfo|pcap|png|hamlib|Soapy|TEXTREL'
	expect_equal "fxb $(PKG_CONFIG_LIBDIR=opt/lib64/pkgconfig pkg-config --modversion libfaxboard)" "$(fxb --version)"

	staged uninstall
	expect_equal "$(find opt ! -type d)" ''
}

test_the_check_finds_what_a_library_must_not_do() {
	local fault

	echo 'static const int fine = 1; int f(void) { return fine; }' | cc -fPIC -c -x c - -o fine.o
	"$ROOT/scripts/check-library.sh" fine.o
	for fault in 'exit(1)' 'puts("x")' 'fork()' 'static int calls; calls++'; do
		echo "void f(void) { $fault; }" |
			cc -fPIC -fdata-sections -include stdio.h -include stdlib.h -include unistd.h -c -x c - -o fault.o
		expect_error 1 'is not for the library|is a global' "$ROOT/scripts/check-library.sh" fine.o fault.o
	done
}

run_tests "$@"
