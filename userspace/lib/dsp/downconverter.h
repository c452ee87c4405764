/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A slice of complex samples, centred on 0 Hz and at a rate that suits it. */
#ifndef FXB_DSP_DOWNCONVERTER_H
#define FXB_DSP_DOWNCONVERTER_H

#include <stddef.h>

#define IQ_BLOCK 2048

/* At most IQ_BLOCK samples. The parts lie apart, so that loops over them are vectorised. */
struct iq_span {
	float *re;
	float *im;
	size_t count;
};

/* Moves every frequency up by the same amount. All zero moves nothing. */
struct rotator {
	double step; /* turns a sample */
	double phase;
	float re[IQ_BLOCK];
	float im[IQ_BLOCK];
};

void rotator_set(struct rotator *rotator, double shift_hz, double rate_hz);
void rotator_run(struct rotator *rotator, struct iq_span span);

struct downconverter_params {
	double rate_hz; /* of the input */
	double center_hz;
	double pass_hz; /* flat and free of aliases this far to either side */
	double stop_hz; /* if not 0, nothing passes from here on */
	double least_hz; /* the output's rate is 1 to 3 times this; above 2 * pass_hz */
};

struct downconverter;

/* NULL if there is no memory. */
struct downconverter *downconverter_create(const struct downconverter_params *params);
void downconverter_destroy(struct downconverter *converter);

double downconverter_rate_hz(const struct downconverter *converter);
void downconverter_tune(struct downconverter *converter, double center_hz);

/* The most that one run takes. */
size_t downconverter_room(const struct downconverter *converter);

/*
 * Spoils @in. The result lasts until the next run. Output 0 belongs to the
 * time of input 0, but comes only once the filters have filled.
 */
struct iq_span downconverter_run(struct downconverter *converter, struct iq_span in);

#endif
