/* SPDX-License-Identifier: GPL-2.0-or-later */
/* FSK from bits that are written out, owing nothing to the product's transmitters or tables. */
#ifndef FXB_TESTS_FSK_SIGNAL_H
#define FXB_TESTS_FSK_SIGNAL_H

#include "support/text_path.h"

struct fsk_signal {
	double mark_hz;
	double space_hz;
	double baud;
	double space_loss; /* 0 for equal tones, 1 for no space at all */
	double drift_hz_s;
	bool switched; /* two oscillators, so that the phase jumps */

	struct sound sound;
	double time_s;
	double phase;
};

void fsk_add_tone(struct fsk_signal *signal, bool mark, double bits);

/* In the order of time: B or 1 is mark, Y or 0 is space, - is silence; the rest is passed over. */
void fsk_add_bits(struct fsk_signal *signal, const char *bits);

/* Capitals and spaces, with < for LTRS, > for FIGS, and \r and \n. */
void fsk_add_baudot(struct fsk_signal *signal, const char *keys, double stop_bits);

/* Each as a start bit, @data_bits, any parity bit, and @stop_bits. */
void fsk_add_ascii(struct fsk_signal *signal, const char *text, unsigned int data_bits,
		   enum parity parity, double stop_bits);

#endif
