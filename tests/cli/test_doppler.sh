#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

PASS=$ROOT/docs/examples/pass.csv

test_three_passes_give_the_orbit_of_oscar_19() {
	fxb doppler --frequency 437.127 --tca '1991-08-22 15:15:36' --tca 1991-08-22T16:55:42Z \
		--tca '23.08.1991 16:26:48' >out
	expect_match out '^period +100.793 min, over 14 orbits'
	expect_match out '^altitude +803.9 km'
	expect_match out '^largest shift +9.65 kHz'
}

test_a_table_gives_the_tca_and_both_plots() {
	fxb doppler "$PASS" --plot pass.svg >out
	expect_match out '^TCA +1991-08-22 15:15:3[56]\.'
	expect_match out '^ +\+[0-9]+ Hz .*o\.+o'
	expect_equal "$(grep -c '<circle' pass.svg)" 14
}

test_a_spreadsheets_copy_reads_the_same() {
	{
		printf 'OSCAR 19, pass 1;\r\nZeit;Frequenz in MHz\r\n'
		sed -nE 's/1991-08-22 (.*),437(.*)/22.08.1991 \1;437,\2\r/p' "$PASS"
	} | iconv -t UTF-16 >german.csv
	expect_equal "$(fxb doppler --json - <german.csv)" "$(fxb doppler --json "$PASS")"
}

test_a_table_counts_as_one_of_the_passes() {
	fxb doppler --json "$PASS" --tca 1991-08-22T16:55:42 --tca 1991-08-23T16:26:48 >out
	expect_equal "$(jq -c '[.orbits, (.shift_hz / 10 | round), .tca[:18]]' out)" '[14,965,"1991-08-22T15:15:3"]'
}

test_a_recording_gives_the_tca() {
	awk 'BEGIN {
		print "; Sample Rate 8000"
		for (i = 0; i < 8000 * 50; i++) {
			t = i / 8000 - 28
			print i / 8000, 0.3 * sin(6.283185307 * (1600 * t - 1000 * sqrt(t * t + 150)))
		}
	}' | sox -t dat - -b 16 pass.flac
	fxb doppler pass.flac --start '2001-02-03 23:59:50' >out
	expect_match out '^TCA +2001-02-04 00:00:(17.9|18.[01]) UTC'
	expect_match out '^frequency +1(599|600|601) Hz'
}

# retime FORMAT MINUTES: the example's readings, that much later, with their times in FORMAT.
retime() {
	local time hz

	grep '^1991' "$PASS" | while IFS=, read -r time hz; do
		echo "$(date -u -d "$time UTC + $2 minutes" "+$1");$hz"
	done
}

# The passes run through 15:10, which a spreadsheet saves as 15.1, a full hour and midnight.
test_times_with_no_colon_read_as_those_with_one() {
	local later form

	for later in 0 45 525; do
		retime %T $later | fxb doppler --json - >expected
		for form in %H.%M %H,%M %H%M %H%M%S %H%MZ '%H%M UTC' %H%M%Sz %H.%M.%S %Hh%M %-H%M; do
			retime "$form" $later | sed -E 's/^([0-9]+[.,][0-9])0;/\1;/' >pass.csv
			fxb doppler --json pass.csv 2>err | diff - expected || fail "$form, $later later"
		done
	done
	for form in '%F %H%M' '%F;%H%M' '%d.%m.%y;%H.%M' '%F;%H%MZ' '%FT%H%M%SZ'; do
		retime "$form" 525 >pass.csv
		fxb doppler pass.csv >out 2>err
		expect_match out '^TCA +1991-08-23 00:00:3[56]\.'
	done
	fxb doppler --tca 1515Z --tca 16.55 --tca 183500 >out 2>err
	expect_match out '^period +100.000 min'
}

test_a_number_that_could_be_either_is_remarked_on_unless_the_heading_tells() {
	retime %H%M 0 >bare.csv
	fxb doppler bare.csv >out 2>err
	expect_match err 'read as hours and minutes, from 15:09:00; head the column'
	{ echo 'UTC;Hz' && cat bare.csv; } | fxb doppler - >out 2>err
	expect_match out '^TCA +15:15:3'
	{ echo 'Time (s);Hz' && cat bare.csv; } | fxb doppler - >out 2>quick
	expect_match out '^TCA +1515\.6 s'
	expect_equal "$(cut -d : -f 2 quick)" ' no satellite passes this quickly'
	awk -F ';' '{ print 60 * (NR - 1) ";" $2 }' bare.csv | fxb doppler - >out 2>>err
	expect_match out '^TCA +39[56]\.. s'
	expect_equal "$(<err)" ''

	sed s/^1522/1572/ bare.csv | fxb doppler - >out 2>err
	expect_match err 'read as a count, since "1572" is no time of day'
	awk -F ';' '{ printf "%.4f;%s\n", 15 + (NR + 8) / 60, $2 }' bare.csv >hours.csv
	expect_error 1 '15.15 could be hours, minutes or days' fxb doppler hours.csv
	expect_error 1 '1.509 could be hours' fxb doppler <(sed 's/^1/1,/' bare.csv)
	sed 's/^1/1 /' bare.csv | fxb doppler - >out 2>err
	expect_match out '^TCA +15:15:3'
	{ echo 'UTC;Hz' && retime %H%M%S 0 | sed -E 's/^.../&,/'; } | fxb doppler - >out 2>err || true
	expect_match err 'the heading promises times of day'
	for time in 15.1 1575 2500Z 15:09.5 15; do
		expect_error 2 'not a time' fxb doppler --tca $time --tca 16:55
	done
}

# renumber FIRST STEP: the example's readings, with plain numbers for their times.
renumber() {
	awk -F , -v first="$1" -v step="$2" '/^1991/ { printf "%.12g,%s\n", first + step * n++, $2 }' "$PASS"
}

test_days_and_seconds_that_only_look_like_a_clock_are_not_read_as_one() {
	local minute=0.000694444444

	renumber 45123.63125 $minute | fxb doppler - >out 2>err
	expect_match out '^TCA +2023-07-16 15:15:36'
	renumber 45159.997 $minute | fxb doppler - >out 2>>err
	expect_match out '^TCA +2023-08-22 00:02:1'
	renumber 1.0035 $minute | fxb doppler - >out 2>>err
	expect_match out '^TCA +00:11:38'
	renumber 54500 50 | fxb doppler - >out 2>>err
	expect_match out '^TCA +54830\.. s'
	renumber 54540 60 | fxb doppler - >out 2>>err
	expect_match out '^TCA +54936\.. s'
	expect_equal "$(<err)" ''
	renumber 100 4 | fxb doppler --start 12:00 - >out 2>err
	expect_match out '^TCA +12:02:06'
	expect_equal "$(cut -d : -f 2 err)" ' no satellite passes this quickly'
}

# table HEADING ROW: the example's readings. ROW is awk, of the minute m (9 to 22) and hz.
table() {
	echo "$1"
	awk -F , "/^1991/ { m = 9 + n++; hz = \$2; printf $2; print \"\" }" "$PASS"
}

# expect_read TCA HEADING ROW: with the right slope, and no warning.
expect_read() {
	table "$2" "$3" | fxb doppler - >out 2>err
	expect_match out "^TCA +$1"
	expect_match out '^steepest slope -82.1 '
	expect_equal "$(<err)" ''
}

# expect_doubt WARNING HEADING ROW
expect_doubt() {
	table "$2" "$3" | fxb doppler - >out 2>err
	expect_match err "$1"
}

# expect_refusal ERROR HEADING ROW
expect_refusal() {
	table "$2" "$3" >table.csv
	expect_error 1 "$1" fxb doppler table.csv
}

test_utc_is_preferred_and_another_zone_is_remarked_on() {
	local name

	for name in 'Local time' Time EDT 'Time (UTC-4)'; do
		expect_read 15:15:36 "$name,UTC,Hz" '"11:%02d,15:%02d,%d", m, m, hz'
	done
	expect_read 15:15:36 'Local time,UTC,Hz' '"11%02d,15%02d,%d", m, m, hz'
	expect_read 15:15:36 'Local UTC Hz' '"11:%02d 15:%02d %d", m, m, hz'
	expect_read 15:15:36 'Time,Hz,AOS (UTC)' '"15:%02d,%d,15:07", m, hz'
	expect_read 15:15:36 'Time (UTC+00:00),Hz (EST)' '"15:%02d,%d", m, hz'
	expect_read '1991-08-22 15:15:36' 'Local time,UTC,Hz' '"1991-08-22 17:%02d+02:00,15:%02d,%d", m, m, hz'
	for name in 'Time (UTC+2)' 'Time (EST)' 'Local time' 'GMT -05:00' MESZ; do
		expect_doubt 'a zone other than UTC' "$name,Hz" '"15:%02d,%d", m, hz'
	done
	expect_doubt 'a zone other than UTC' 'Time (EST) Hz' '"15:%02d %d", m, hz'
}

test_utc_keeps_the_date_of_the_column_that_it_replaces() {
	expect_read '1991-08-22 15:15:36' 'Date,Local,UTC,Hz' '"1991-08-22,11:%02d,15:%02d,%d", m, m, hz'
	expect_read '1991-08-22 15:15:36' 'Date,Local time,UTC,Hz' '"22.08.1991,11%02d,15%02d,%d", m, m, hz'
	expect_read '1991-08-22 15:15:36' 'Date Local UTC Hz' '"1991-08-22 11:%02d 15:%02d %d", m, m, hz'
	expect_read '1991-08-23 01:15:36' 'Local,UTC,Hz' '"1991-08-22 21:%02d,01:%02d,%d", m, m, hz'
	expect_read '1991-08-21 15:15:36' 'Local date,Local,UTC,Hz' '"1991-08-22,04:%02d,15:%02d,%d", m, m, hz'
	expect_read '1991-08-22 01:15:36' 'UTC date,Local,UTC,Hz' '"1991-08-22,21:%02d,01:%02d,%d", m, m, hz'
	expect_doubt 'the date is taken to be local' 'Date,Local,UTC,Hz' '"1991-08-22,21:%02d,01:%02d,%d", m, m, hz'
	expect_match out '^TCA +1991-08-23 01:15:36'
}

test_utc_is_preferred_to_a_count() {
	expect_read 15:15:36 'Elapsed,UTC,Hz' '"0:%02d:00,15:%02d,%d", m - 9, m, hz'
	expect_read 15:15:36 'mm:ss,UTC,Hz' '"%02d:00,15:%02d,%d", m - 9, m, hz'
	expect_read 15:15:36 'Elapsed (s),UTC,Hz' '"%d,15%02d,%d", 60 * (m - 9), m, hz'
	expect_read 15:15:36 'Elapsed time,Hz,UTC' '"%d,%d,15%02dZ", 60 * (m - 9), hz, m'
	expect_read '1991-08-22 15:15:36' 'Date,Elapsed,UTC,Hz' '"1991-08-22,0:%02d:00,15:%02d,%d", m - 9, m, hz'
	expect_read '396\.3 s' 'seconds,Hz,Start (UTC)' '"%d,%d,1509", 60 * (m - 9), hz'
}

test_a_zone_or_half_day_beside_the_time_is_not_overlooked() {
	expect_read 15:15:36 '' '"3:%02d PM %d", m, hz'
	expect_read 15:15:36 'Time,AM/PM,Hz' '"3:%02d,pm,%d", m, hz'
	expect_read 15:15:36 'Time,Hz,Mode' '"15:%02d,%d,AM", m, hz'
	expect_read 15:15:36 'Time,Mode,Hz' '"15:%02d,AM,%d", m, hz'
	expect_refusal 'not a time' '' '"15:%02d AM,%d", m, hz'
	expect_doubt 'a zone other than UTC' '' '"11:%02d EDT %d", m, hz'
	expect_doubt 'a zone other than UTC' 'Time (+02:00),Hz' '"17:%02d,%d", m, hz'
	expect_doubt 'a zone other than UTC' 'Local time,Hz' '"1991-08-22 11%02d,%d", m, hz'
	expect_doubt 'a zone other than UTC' 'Local time,Hz' '"22 AUG 1991 11h%02d,%d", m, hz'
	expect_read '1991-08-22 15:15:36' 'Local time,Hz' '"1991-08-22 11%02d-0400,%d", m, hz'
}

test_minutes_and_seconds_without_a_colon_are_remarked_on() {
	expect_doubt 'minutes and seconds' 'min,sec,Hz' '"%d,30,%d", m, hz'
	expect_doubt 'minutes and seconds' 'min.sec,Hz' '"%d.30,%d", m, hz'
	expect_doubt 'minutes and seconds' 'mmss,Hz' '"%02d00,%d", m, hz'
	expect_read '396\.3 s' 'seconds,minutes,Hz' '"%d,%d,%d", 60 * (m - 9), m - 9, hz'
	expect_read 15:15:36 'UTC (hhmmss),Hz' '"15%02d00,%d", m, hz'
}

test_a_pass_that_cannot_happen_is_remarked_on() {
	expect_doubt 'passes this quickly' '' '"2215%02dZ,%d", m, hz'
	expect_doubt 'passes this quickly' '' '"%d,%d", m - 9, hz'
	expect_doubt 'such a year' '' '"1991082215%02d,%d", m, hz'
	expect_doubt 'such a year' '' '"1991082215%02d00,%d", m, hz'
	expect_doubt 'is this the uplink' '' '"15:%02d,%d", m, 291609000 - hz / 3'
}

test_the_downlink_is_preferred() {
	expect_read 15:15:36 'time,uplink kHz,downlink freq' '"15:%02d,%.3f,%d", m, 291609 - hz / 3000, hz'
}

test_a_frequency_that_the_separator_cuts_is_remarked_on() {
	local groups='m, hz / 1e6, hz / 1e3 % 1e3, hz % 1e3'

	expect_doubt 'digits after each frequency' '' '"15:%02d,%d,%02d", m, hz / 1e3, hz % 1e3 / 10'
	expect_refusal 'reads as 437, since a space' '' "\"15:%02d %d %03d %03d\", $groups"
	expect_refusal 'reads as 437, since a comma' '' "\"15:%02d,%d,%03d,%03d\", $groups"
	expect_read 15:15:36 '' '"15:%02d,%d,45", m, hz'
}

test_other_ways_to_count_time_are_read_or_named() {
	expect_read '396\.3 s' 'mm:ss,Hz' '"%02d:00,%d", m - 9, hz'
	expect_read '3726\.3 s' 'elapsed (min:sec),Hz' '"%d:30,%d", m + 46, hz'
	expect_read 15:15:36 'hh:mm:ss,Hz' '"15:%02d,%d", m, hz'
	expect_read 15:15:36 'hours,Hz' '"%.9f,%d", (900 + m) / 1440, hz'
	expect_refusal 'decimal hours' 'hours,Hz' '"%.2f,%d", 15 + m / 60, hz'
	expect_refusal 'decimal hours' 'Time (h),Hz' '"%.4f,%d", m / 60, hz'
	expect_refusal 'head the column "mm:ss"' '' '"%02d:00,%d", m - 9, hz'
	expect_refusal '"1:00" seems to be from a 12-hour' '' '"%d:%02d,%d", m < 15 ? 12 : 1, (m + 45) % 60, hz'
}

test_a_table_may_mention_the_elements() {
	{ echo '# MEAN_MOTION 14.2867' && cat "$PASS"; } | fxb doppler - >out
	expect_match out '^TCA +1991-08-22 15:15:36'
	{ echo 'UTC,Hz,MEAN_MOTION' && sed -n 's/^1991.*/&,14.2867/p' "$PASS"; } | fxb doppler - >out
	expect_match out '^TCA +1991-08-22 15:15:36'
}

test_a_tle_is_called_one() {
	cat >sat.tle <<-END
		TESTSAT 19
		1 99942U 90005G   91234.63583333  .00000210  00000-0  95000-4 0  1234
		2 99942  98.6700 312.1000 0012000 150.0000 210.2000 14.28670000 82345
	END
	expect_error 1 'sat.tle, line 2: this is a TLE' fxb doppler sat.tle
	expect_error 1 'line 1: this is a TLE' fxb doppler - < <(tail -n 1 sat.tle)
	expect_error 1 'this is a TLE, or other' fxb doppler - <<<OBJECT_NAME,EPOCH,MEAN_MOTION
}

test_an_endless_table_ends_at_the_limit() {
	expect_error 1 'line 3000001: a table is limited' fxb doppler - < <(yes '')
	expect_error 1 'line 3000001: a table is limited' fxb doppler - < <(yes title)
	expect_error 1 'line 3000001: a table is limited' fxb doppler - < <(yes '# x')
	expect_error 1 'over the limit of 200 MB' fxb doppler - < <(tr '\0' '\032' </dev/zero)
}

test_what_cannot_be_used_is_explained() {
	sox -R -n -r 8000 noise.wav synth 20 whitenoise vol 0.3
	head -n 6 "$PASS" >early.csv
	sed '5s/437/4E7x/' "$PASS" >typo.csv
	expect_error 1 'no moving tone' fxb doppler noise.wav
	expect_error 1 'both sides' fxb doppler early.csv
	expect_error 1 'typo.csv, line 5' fxb doppler typo.csv
	expect_error 1 'two passes' fxb doppler --tca 15:15:36
	expect_error 2 'not a time' fxb doppler --tca teatime
	expect_error 2 'give a recording' fxb doppler
}

run_tests "$@"
