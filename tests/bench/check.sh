#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: check.sh FLOORS FIGURES [GROUP...]
# Fails if a figure is past its floor, is missing, or has no floor. With groups, only names
# that start with GROUP/ count. floors.txt describes both files.
set -eu
floors=$1 figures=$2
shift 2

exec awk -v groups="$*" '
	function complain(name, what) {
		print "FAIL " name ": " what
		failed++
	}
	function within(name, set,    group) {
		for (group in set)
			if (index(name, group "/") == 1)
				return 1
		return 0
	}
	function is_number(text) {
		return text ~ /^-?[0-9]+(\.[0-9]*)?(e[-+]?[0-9]+)?$/
	}
	function judge(name, value,    limit) {
		if (!(name in floor))
			return complain(name, "is " value ", and has no floor")
		seen[name]
		if (!is_number(value))
			return complain(name, "\"" value "\" is not a number")
		if (scale[name] && !yardstick)
			return complain(name, "no yardstick was run")
		limit = floor[name] * (scale[name] ? yardstick ^ scale[name] : 1)
		if (direction[name] == ">=" ? value + 0 < limit : value + 0 > limit)
			return complain(name, "is " value ", and must be " direction[name] " " limit)
		held++
	}
	BEGIN {
		for (i = split(groups, list); i; i--)
			chosen[list[i]]
	}
	/^(#|$)/ { next }
	FILENAME == ARGV[1] {
		power = sub(/ \* yardstick$/, "") - sub(/ \/ yardstick$/, "")
		name = $0
		if (!sub(/ [<>]= [^ ]+$/, "", name) || !is_number($NF) || name in floor) {
			complain(FILENAME ":" FNR, "is not a floor, or repeats one")
			next
		}
		names[++count] = name
		direction[name] = $(NF - 1)
		floor[name] = $NF
		scale[name] = power
		next
	}
	/^yardstick = / { yardstick = $NF + 0; next }
	match($0, / skipped: /) { skipped[substr($0, 1, RSTART - 1)]; print; next }
	match($0, / = /) {
		name = substr($0, 1, RSTART - 1)
		if (!groups || within(name, chosen))
			judge(name, substr($0, RSTART + RLENGTH))
		next
	}
	{ complain(FILENAME ":" FNR, "is not a figure") }
	END {
		for (i = 1; i <= count; i++) {
			if (names[i] in seen || groups && !within(names[i], chosen))
				continue
			if (within(names[i], skipped))
				excused++
			else
				complain(names[i], "is missing")
		}
		if (!(held + failed + excused))
			complain(groups, "has no figures")
		printf "%d figures hold, %d fail, %d were skipped\n", held, failed, excused
		exit failed > 0
	}' "$floors" "$figures"
