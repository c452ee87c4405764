/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Morse and PSK31 test signals that owe only their alphabets to the product's keyer. */
#ifndef FXB_TESTS_NARROW_SIGNAL_H
#define FXB_TESTS_NARROW_SIGNAL_H

#include "dsp/fading.h"
#include "dsp/noise.h"
#include "modes/narrow/design.h"
#include "modes/table.h"

#define NARROW_CLEAN_DB 99

struct narrow_path {
	const struct mode *mode;
	double snr_db; /* in 3 kHz: of Morse with the key down, and of PSK31 on average */
	double hz;
	double drift_hz_s;
	double clock_ppm;
	struct fading_params fading;

	/* Morse. Each mark and gap is off by its own share of its length. */
	double wpm;
	double jitter; /* the most, evenly spread */
	double gauss_jitter; /* the deviation */
	double weight; /* dots added to each mark and taken from each gap */
	bool restarts; /* each mark begins at a new phase */
	double stretch; /* of the gaps between letters and words; 0 for none */
	double leak; /* the amplitude with the key up, as a share */
	double leak_lead_s; /* for which it is heard before the first mark, and after the last */
	double chirp_hz,
		chirp_s; /* each mark begins so far off, and settles with that time constant */
	double bounce_s; /* a blip of tone so long follows each word */

	/* The tone stays still, or moves within this range, from @hz, about once in so long. */
	double wander_hz, wander_s;
	double slide_hz_s; /* how fast it moves; 0 for steps */
};

/* At TEXT_RATE_HZ. All zeros is empty; the caller frees the samples. */
struct recording {
	float *samples;
	size_t count;
};

/* Adds a transmission, with a second or two of noise on either side. */
void narrow_record(struct recording *recording, const struct narrow_path *path, const char *text,
		   struct rng *rng);

static inline struct narrow_params narrow_defaults(const struct mode *mode)
{
	return *(const struct narrow_params *)mode->defaults;
}

/* With @params NULL, as "fxb decode" with no options. The caller frees the text. */
char *narrow_decode(const struct mode *mode, const struct narrow_params *params,
		    const struct recording *recording);

/* The character error rate on random five-letter groups. */
double narrow_errors(const struct narrow_path *path, size_t groups, struct rng *rng);

#endif
