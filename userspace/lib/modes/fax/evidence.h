/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How strongly a few seconds of video, at SKETCH_HZ, speak for a picture. */
#ifndef FXB_MODES_FAX_EVIDENCE_H
#define FXB_MODES_FAX_EVIDENCE_H

#include "modes/fax/signal.h"
#include "modes/odds.h"

/* Both have @count values. */
struct glimpse {
	float *level; /* black and white are 1 apart */
	float *other; /* what the modulation leaves alone: FM's power, AM's quadrature */
	size_t count;
};

struct evidence {
	double odds;
	double lpm; /* 0 for a start tone */
	unsigned int ioc; /* 0 for lines */
	float tone_level; /* its mean */

	/* Of the detail that one line has in common with the next. */
	size_t period;
	float ink; /* its mean square */
	float lean; /* positive if it stands above the rest */
	float level_at_ink;
	float other_at_ink;
	float other_ink; /* as @ink, of @other */
};

/* A tone counts while its amplitude is over @least in the level, and under @stillness in @other. */
struct evidence weigh_start_tone(const struct glimpse *glimpse, float least, float stillness);

/* False if there is no memory. */
bool weigh_lines(const struct glimpse *glimpse, struct evidence *evidence);

/* The mean of each @width values, centred; nearer the ends, of fewer. @out is not @in. */
void box_means(const float *in, size_t count, size_t width, float *out);

/* A mode's odds(): of wefax, and of wefax-am and apt together. */
int fax_fm_odds(const struct clip *clip, struct verdict *verdict);
int fax_am_odds(const struct clip *clip, struct verdict *verdict);

#endif
