/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AFSK receiver's audio: cleaned in up to three ways, and kept for a while at 9600 Hz. */
#ifndef FXB_CORE_MODEM_AFSK_INPUT_H
#define FXB_CORE_MODEM_AFSK_INPUT_H

#include "core/modem/modem.h"

#define FXB_AFSK_HZ 9600
#define FXB_AFSK_STEP (FXB_CLOCK_HZ / FXB_AFSK_HZ)
#define FXB_AFSK_BLOCK (FXB_RX_BLOCK / FXB_AFSK_STEP)
#define FXB_AFSK_MAX_BIT (FXB_AFSK_HZ / 300) /* samples */
#define FXB_AFSK_HISTORY_BITS 128
#define FXB_AFSK_LOW_PASS_TAPS 32
#define FXB_AFSK_BAND_PASS_TAPS 64

enum fxb_afsk_view {
	FXB_VIEW_PLAIN,
	FXB_VIEW_CLIPPED, /* for an FM discriminator */
	FXB_VIEW_BRIGHTENED, /* for one with de-emphasis */
	FXB_VIEWS,
};

struct fxb_afsk_stream {
	int32_t envelope; /* the mean magnitude, for clipping */
	int16_t wide[FXB_AFSK_LOW_PASS_TAPS + FXB_RX_BLOCK];
	int16_t *ring; /* its first bit is repeated at its end */
	uint32_t mask;
};

struct fxb_afsk_input {
	bool narrow; /* 300 baud: the plain view alone, with a band-pass around the tones */
	uint32_t delay; /* ticks */
	uint32_t count; /* samples in each ring so far */
	int32_t dc;
	int16_t last_raw;
	int16_t low_pass[FXB_AFSK_LOW_PASS_TAPS];
	int16_t band_pass[FXB_AFSK_BAND_PASS_TAPS];
	int16_t unfiltered[FXB_AFSK_BAND_PASS_TAPS + FXB_AFSK_BLOCK];
	struct fxb_afsk_stream views[FXB_VIEWS];
	int16_t rings[(FXB_AFSK_HISTORY_BITS + 1) * FXB_AFSK_MAX_BIT]; /* one slow, or three fast */
};

/* One bit's length of each tone, conjugated. */
struct fxb_correlator {
	uint32_t length;
	uint32_t step[2]; /* phase a sample */
	int16_t taps[2][2][FXB_AFSK_MAX_BIT];
};

/* How much of a tone one bit's length of signal holds. */
struct fxb_tone {
	int32_t re;
	int32_t im;
	int32_t size;
};

#define FXB_FULL_TONE (32767 * 16) /* the size of a full-scale sine */

/* @input must be all zeros. */
void fxb_afsk_input_init(struct fxb_afsk_input *input, const struct fxb_modem_config *config);

/* @raw is @in with its clicks, which must be whole if they are to be made thin again. */
void fxb_afsk_input_put(struct fxb_afsk_input *input, const int16_t in[FXB_RX_BLOCK],
			const int16_t raw[FXB_RX_BLOCK]);

void fxb_correlator_init(struct fxb_correlator *correlator, const struct fxb_modem_config *config,
			 int32_t offset_hz);

/* Space and mark, in the samples up to but not including number @end. */
void fxb_correlate(const struct fxb_correlator *correlator, const struct fxb_afsk_stream *stream,
		   uint32_t end, struct fxb_tone tones[2]);

#endif
