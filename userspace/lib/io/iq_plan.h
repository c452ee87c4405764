/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From what the user and the mode ask of IQ to the settings of a demodulator. */
#ifndef FXB_IO_IQ_PLAN_H
#define FXB_IO_IQ_PLAN_H

#include "dsp/demodulator.h"
#include "io/feed.h"

/* Never DEMOD_AUTO, but for SSB that is centred on the offset. */
enum demod iq_plan_demod(const struct audio_source *source);

/* Fills in all of @params but where the audio goes, which will be at @audio_hz. */
int iq_plan(struct demodulator_params *params, const struct audio_source *source,
	    const struct feed *feed, unsigned int audio_hz, struct error *err);

#endif
