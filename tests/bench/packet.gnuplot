# SPDX-License-Identifier: GPL-2.0-or-later
# Draws the first seven curves that build/tests/bench/packet wrote: ARG1 into ARG2.
set terminal svg size 900,620 font "sans,11" background "white"
set output ARG2
set multiplot layout 3,3
set yrange [0:100]
set ytics 50
set grid
set ylabel "frames, %"
do for [row = 0:6] {
	set title system(sprintf("grep '^\"' %s | sed -n '%dp' | tr -d '\"'", ARG1, row + 1))
	set xlabel (row == 0 || row == 5 ? "SNR in 3 kHz, dB" : "carrier to noise in the IF, dB")
	set key at screen 0.6, 0.2
	plot ARG1 index row using 1:2 with linespoints pointtype 7 pointsize 0.5 linewidth 2 \
			linecolor "#0060c0" title (row ? "" : "fxb"), \
		ARG1 index row using 1:3 with linespoints pointtype 4 pointsize 0.5 \
			linecolor "#c05000" title (row ? "" : "atest")
}
unset multiplot
