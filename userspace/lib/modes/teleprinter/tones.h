/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The front end of every FSK receiver: a matched filter for each tone, and AFC. */
#ifndef FXB_MODES_TELEPRINTER_TONES_H
#define FXB_MODES_TELEPRINTER_TONES_H

#include "dsp/baseband.h"
#include "dsp/power.h"
#include "modes/teleprinter/params.h"

/* Receivers count time in ticks. */
#define BIT_TICKS 16
#define TONES_HISTORY 8192 /* ticks that can be looked back on */
#define TONES_SUMS (4 * BIT_TICKS)

/* The power of a signal far below the last bit of any sample: it stands in for 0. */
#define TONES_SILENCE 1e-18f

enum tone {
	SPACE,
	MARK,
	TONES,
};

/* What the filters hold of the bit that ends at some tick. */
struct tone_bit {
	float level[TONES]; /* amplitudes */
	float power; /* in both together, with what they share counted once */
};

struct afc {
	bool on;
	double nominal_hz;
	double range_hz;
	double least_range_hz; /* that its receiver wants */
	double tuned_hz; /* center_hz, when the filter was last moved */
	unsigned int quiet_bits;

	/* Means over the last bits. */
	float pull;
	float pull_squared;
	float strength;
	float complex own_turn[TONES]; /* in the bits that had that tone */
	float complex far_turn[TONES];
	float far_power[TONES];
};

struct tones {
	double baud;
	double to_mark_hz; /* from space */
	float overlap; /* how much of one tone the other's filter passes */
	struct baseband baseband;
	unsigned int decimation;
	double tick_length; /* in baseband samples */
	double complex mixer_turn;
	double complex beat_turn;

	double center_hz;
	struct afc afc;
	double complex mixer;
	double complex beat; /* the tones' difference in phase in the middle of the bit */
	double complex sum[TONES];
	double complex sums[TONES_SUMS][TONES];
	double until_tick;
	int64_t now; /* the latest tick; the first is 1 */
	int64_t resumed; /* after a rewind, the bits before this tick stand */
	struct tone_bit bits[TONES_HISTORY];
	float centers_hz[TONES_HISTORY / BIT_TICKS];

	float signal; /* mean powers in one filter */
	float noise;
	float quiet_noise; /* away from the splatter of edges */
	float peak[TONES]; /* the highest levels of the last second or so */
	float threshold; /* of the balance: 0 unless one tone has been far the weaker all that time */
};

void tones_init(struct tones *tones, const struct fsk_params *params);
void tones_set_afc(struct tones *tones, const struct text_tuning *tuning);

/* Calls @tick each time that tones->now has moved on. */
void tones_receive(struct tones *tones, const float *samples, size_t count,
		   void (*tick)(void *context), void *context);

/* AFC starts afresh from there. */
void tones_retune(struct tones *tones, double center_hz);

/*
 * Goes back to hear all from @tick on at another centre. The audio must be
 * given again, from the sample that the second function names.
 */
void tones_rewind(struct tones *tones, int64_t tick, double center_hz);
int64_t tones_rewind_sample(const struct tones *tones, int64_t tick);

static inline double tones_center_at(const struct tones *tones, int64_t tick)
{
	return tones->centers_hz[(tick & (TONES_HISTORY - 1)) / BIT_TICKS];
}

static inline const struct tone_bit *tones_at(const struct tones *tones, int64_t tick)
{
	return &tones->bits[tick & (TONES_HISTORY - 1)];
}

static inline enum tone tone_stronger(const struct tone_bit *bit)
{
	return bit->level[MARK] > bit->level[SPACE] ? MARK : SPACE;
}

/* Positive for mark. */
static inline float tone_balance(const struct tone_bit *bit)
{
	return bit->level[MARK] - bit->level[SPACE];
}

static inline float tone_power(const struct tone_bit *bit, enum tone tone)
{
	return bit->level[tone] * bit->level[tone];
}

/* The power that is left unexplained if @tone was sent. */
static inline float tone_noise(const struct tone_bit *bit, enum tone tone)
{
	float noise = bit->power - tone_power(bit, tone);

	return noise > TONES_SILENCE ? noise : TONES_SILENCE;
}

/* Is one of two levels so far the lower that the stronger tone in a bit is no guide? */
static inline bool tones_are_lopsided(const float level[TONES])
{
	return level[MARK] > 2 * level[SPACE] || level[SPACE] > 2 * level[MARK];
}

/* The signal over the noise in one filter, as an SNR in 3 kHz. */
double tones_snr_db(const struct tones *tones, double signal, double noise);

/* The number of the input sample with which the bit at @tick ends, and the converse. */
double tones_sample(const struct tones *tones, double tick);
int64_t tones_tick(const struct tones *tones, double sample);

/* Fills in the SNR, the centre and the nominal speed. */
void tones_status(const struct tones *tones, struct modem_status *status);

#endif
