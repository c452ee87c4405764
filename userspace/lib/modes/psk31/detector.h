/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tuned PSK31 to bits, with a measure of how much each looks like a signal. */
#ifndef FXB_MODES_PSK31_DETECTOR_H
#define FXB_MODES_PSK31_DETECTOR_H

#include "dsp/symbol_clock.h"
#include "modes/narrow/design.h"

#define PSK_BAUD 31.25
#define PSK_SYMBOL_TICKS 8
#define PSK_PULSE_TICKS (2 * PSK_SYMBOL_TICKS)
#define PSK_OVERLAP (1.0F / 6) /* of neighbouring pulses, after the matched filter */
#define PSK_FILTERED_RING 256
#define PSK_STATES 8
#define PSK_MEMORIES 3
#define PSK_DECISION_SYMBOLS 8

struct psk_bit {
	bool value; /* false for a reversal */
	float purity; /* the cosine of twice the phase step: 1 at best, and 0 on average in noise */
	float strength; /* of the weaker of its two symbols, against the recent mean */
	double age; /* ticks */
	float complex symbol; /* the later of its two */
};

struct psk_survivor {
	float score;
	float complex reference; /* the carrier, with the sign of the latest symbol */
	uint32_t bits; /* the newest in bit 0 */
};

struct psk_detector {
	float pulse[PSK_PULSE_TICKS];
	float complex samples[2 * PSK_PULSE_TICKS]; /* a ring, twice over */
	float complex filtered[PSK_FILTERED_RING];
	uint64_t ticks;
	float recent_power;
	struct symbol_clock clock;

	float complex last_symbol;
	float complex squares[PSK_MEMORIES];
	float foresight[PSK_MEMORIES];
	float present; /* the amplitude, over the same memory as the carrier */
	struct psk_survivor survivors[PSK_STATES];
	struct psk_bit undecided[PSK_DECISION_SYMBOLS];
	unsigned int symbols;

	float amplitude;
	float noise; /* the power in a symbol */
};

void psk_detector_init(struct psk_detector *detector);

/* True if that gave a bit. */
bool psk_detector_put(struct psk_detector *detector, float complex sample, struct psk_bit *bit);

double psk_detector_baud(const struct psk_detector *detector);

/* The signal's mean power over the noise in NARROW_RATE_HZ. */
double psk_detector_snr(const struct psk_detector *detector);

#endif
