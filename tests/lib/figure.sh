# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A benchmark's figures, added to the file $FXB_FIGURES for tests/bench/check.sh.

# calculate EXPRESSION: in floating point.
calculate() {
	awk "BEGIN { print ($1) }"
}

# figure NAME EXPRESSION
figure() {
	echo "$1 = $(calculate "$2")" >>"${FXB_FIGURES:-/dev/null}"
}

# figures_skipped GROUP REASON: excuses every figure whose name starts with GROUP/.
figures_skipped() {
	echo "$1 skipped: $2" | tee -a "${FXB_FIGURES:-/dev/null}"
}
