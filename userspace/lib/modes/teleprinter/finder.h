/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Works out the tones, speed, polarity and format of a signal from a few seconds of it. */
#ifndef FXB_MODES_TELEPRINTER_FINDER_H
#define FXB_MODES_TELEPRINTER_FINDER_H

#include "dsp/spectrum.h"
#include "modes/teleprinter/receiver.h"

#define FINDER_SPECTRUM_SIZE 2048

struct finding {
	struct fsk_params params;
	double merit; /* 0 if nothing was found */
	bool sure; /* no other settings come near */
};

/* Its owner sets the first three members, and zeros the rest. */
struct finder {
	const struct receiver_kind *kind;
	struct spectrum *spectrum; /* of FINDER_SPECTRUM_SIZE, with no fading */
	struct receiver *receiver; /* room for its trials */

	/* A signal that would not be read is tried less and less often. */
	double stubborn_hz;
	unsigned int rests;
	unsigned int rests_left;
};

/* It changes only what params->search leaves open. */
struct finding finder_run(struct finder *finder, const float *samples, size_t count,
			  const struct fsk_params *params);

#endif
