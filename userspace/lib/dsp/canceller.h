/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes steady carriers out of audio at CARRIER_RATE_HZ. With none, it passes as it came. */
#ifndef FXB_DSP_CANCELLER_H
#define FXB_DSP_CANCELLER_H

#include "dsp/carrier_fit.h"
#include "dsp/outlet.h"

#define CANCELLER_MOST 8 /* carriers at once: the strongest */

/* What the receiver behind it says of its own signal. */
struct own_signal {
	double low_hz, high_hz; /* it hears nothing outside these */
	double spare_low_hz, spare_high_hz; /* anything between these may be its own */
	bool fsk;
	double twin_hz; /* if it keys the phase: how far apart its two idle tones lie */

	bool reading; /* it makes sense of a signal now, on these tones: */
	double tones_hz[2];
};

struct canceller;

/*
 * It holds back the first CARRIER_WINDOW, and half as much while there is a
 * carrier; if @prompt, nothing. Now and then it calls @ask, with the outlet's
 * context. NULL if there is no memory.
 */
struct canceller *canceller_create(bool prompt, struct own_signal (*ask)(void *context),
				   struct outlet outlet);
void canceller_destroy(struct canceller *canceller);

/* It then always holds back about a second, and so takes a carrier out from when it comes on. */
void canceller_be_patient(struct canceller *canceller);

/* What comes out does not depend on how the audio is cut up. */
void canceller_put(struct canceller *canceller, const float *samples, size_t count);

/* Passes on all that it holds. More may follow. */
void canceller_flush(struct canceller *canceller);

/* The same, where what follows does not join on to it. */
void canceller_break(struct canceller *canceller);

#endif
