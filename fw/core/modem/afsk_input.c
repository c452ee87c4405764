// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A weak FM signal fails through clicks, each as strong as a whole bit. While
 * the audio is still wide they are thin spikes, which clipping makes harmless.
 * De-emphasis has smeared them and tilted the noise; differentiating undoes
 * both. Nothing tells which radio is in use, so all three views are kept.
 */
#include "core/modem/afsk_input.h"

#include "core/math/filter.h"
#include "core/math/sine.h"

#define LOW_PASS_HZ 4000
#define SKIRT_HZ 400 /* beyond each tone at 300 baud: sidebands and mistuning */
#define DC_SHIFT 3 /* time constants, as powers of two of blocks */
#define ENVELOPE_SHIFT 4
#define CLIP_SIXTEENTHS 18 /* of the mean magnitude */
#define EMPHASIS_SHIFT 5 /* a corner at 240 Hz */
#define CORRELATOR_SHIFT 10

void fxb_afsk_input_init(struct fxb_afsk_input *input, const struct fxb_modem_config *config)
{
	int32_t low_hz = fxb_min(fxb_mark_hz(config), fxb_space_hz(config));
	int32_t high_hz = fxb_max(fxb_mark_hz(config), fxb_space_hz(config));
	uint32_t bit = FXB_AFSK_HZ / fxb_mode_baud(config->mode);

	input->narrow = config->mode == FXB_MODE_AFSK300;
	for (unsigned int view = 0; view < (input->narrow ? 1 : FXB_VIEWS); view++) {
		input->views[view].ring = input->rings + view * (FXB_AFSK_HISTORY_BITS + 1) * bit;
		input->views[view].mask = FXB_AFSK_HISTORY_BITS * bit - 1;
	}
	input->delay =
		(FXB_AFSK_LOW_PASS_TAPS + input->narrow * FXB_AFSK_BAND_PASS_TAPS * FXB_AFSK_STEP) /
		2;
	fxb_filter_design(input->low_pass, FXB_AFSK_LOW_PASS_TAPS, 0,
			  input->narrow ? FXB_AFSK_HZ / 2 : LOW_PASS_HZ, FXB_CLOCK_HZ);
	fxb_filter_design(input->band_pass, FXB_AFSK_BAND_PASS_TAPS, low_hz - SKIRT_HZ,
			  high_hz + SKIRT_HZ, FXB_AFSK_HZ);
}

static int16_t *room_in(struct fxb_afsk_stream *stream)
{
	return fxb_history_shift(stream->wide, FXB_AFSK_LOW_PASS_TAPS + FXB_RX_BLOCK, FXB_RX_BLOCK);
}

static int32_t dc_of(const struct fxb_afsk_input *input)
{
	return input->dc / (FXB_RX_BLOCK << DC_SHIFT);
}

static void remove_dc(struct fxb_afsk_input *input, const int16_t *in, int16_t *out)
{
	int32_t dc = dc_of(input), sum = 0;

	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++) {
		sum += in[i] - dc;
		out[i] = fxb_saturate(in[i] - dc);
	}
	input->dc += sum;
}

static int16_t emphasised(int32_t before, int32_t sample, int32_t dc)
{
	return fxb_saturate(2 * (sample - before) + ((before - dc) >> (EMPHASIS_SHIFT - 1)));
}

static void brighten(struct fxb_afsk_input *input, const int16_t *in, int16_t *out)
{
	int32_t dc = dc_of(input);

	out[0] = emphasised(input->last_raw, in[0], dc);
	for (int i = 1; i < FXB_RX_BLOCK; i++)
		out[i] = emphasised(in[i - 1], in[i], dc);
	input->last_raw = in[FXB_RX_BLOCK - 1];
}

static void clip(struct fxb_afsk_stream *stream, const int16_t *in, int16_t *out)
{
	int32_t sum = 0, limit;

	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++)
		sum += fxb_abs(in[i]);
	stream->envelope += sum - (stream->envelope >> ENVELOPE_SHIFT);
	limit = 1 + stream->envelope * CLIP_SIXTEENTHS / (16 * FXB_RX_BLOCK << ENVELOPE_SHIFT);
	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++)
		out[i] = (int16_t)fxb_clamp(in[i], -limit, limit);
}

static void decimate(const struct fxb_afsk_input *input, const int16_t *wide, int16_t *out)
{
	for (unsigned int i = 0; i < FXB_AFSK_BLOCK; i++) {
		wide += FXB_AFSK_STEP;
		out[i] = fxb_saturate(fxb_filter(input->low_pass, wide, FXB_AFSK_LOW_PASS_TAPS));
	}
}

static void decimate_narrow(struct fxb_afsk_input *input, const int16_t *wide, int16_t *out)
{
	int16_t *line = input->unfiltered;

	decimate(input, wide,
		 fxb_history_shift(line, FXB_AFSK_BAND_PASS_TAPS + FXB_AFSK_BLOCK, FXB_AFSK_BLOCK));
	for (unsigned int i = 0; i < FXB_AFSK_BLOCK; i++)
		out[i] =
			fxb_saturate(fxb_filter(input->band_pass, ++line, FXB_AFSK_BAND_PASS_TAPS));
}

static void store(struct fxb_afsk_input *input, struct fxb_afsk_stream *stream)
{
	unsigned int at = input->count & stream->mask;
	int16_t *out = stream->ring + at;

	if (input->narrow)
		decimate_narrow(input, stream->wide, out);
	else
		decimate(input, stream->wide, out);
	if (at <= stream->mask / FXB_AFSK_HISTORY_BITS)
		__builtin_memcpy(out + stream->mask + 1, out, FXB_AFSK_BLOCK * sizeof(*out));
}

void fxb_afsk_input_put(struct fxb_afsk_input *input, const int16_t in[FXB_RX_BLOCK],
			const int16_t raw[FXB_RX_BLOCK])
{
	struct fxb_afsk_stream *clipped = &input->views[FXB_VIEW_CLIPPED];
	struct fxb_afsk_stream *brightened = &input->views[FXB_VIEW_BRIGHTENED];
	int16_t *plain = room_in(&input->views[FXB_VIEW_PLAIN]), bright[FXB_RX_BLOCK];

	remove_dc(input, in, plain);
	store(input, &input->views[FXB_VIEW_PLAIN]);
	if (!input->narrow) {
		clip(clipped, plain, room_in(clipped));
		store(input, clipped);
		brighten(input, raw, bright);
		clip(brightened, bright, room_in(brightened));
		store(input, brightened);
	}
	input->count += FXB_AFSK_BLOCK;
}

void fxb_correlator_init(struct fxb_correlator *correlator, const struct fxb_modem_config *config,
			 int32_t offset_hz)
{
	int32_t length = FXB_AFSK_HZ / (int32_t)fxb_mode_baud(config->mode);

	correlator->length = (uint32_t)length;
	correlator->step[0] = fxb_phase_step(fxb_space_hz(config) + offset_hz, FXB_AFSK_HZ);
	correlator->step[1] = fxb_phase_step(fxb_mark_hz(config) + offset_hz, FXB_AFSK_HZ);
	for (unsigned int tone = 0; tone < 2; tone++) {
		uint32_t phase = correlator->step[tone] / 2;

		for (int32_t i = 0; i < length; i++, phase += correlator->step[tone]) {
			correlator->taps[tone][0][i] = (int16_t)(fxb_cos(phase) / length);
			correlator->taps[tone][1][i] = (int16_t)(-fxb_sin(phase) / length);
		}
	}
}

/* A constant @length lets the compiler unroll. */
static inline __attribute__((always_inline)) void correlate(const struct fxb_correlator *correlator,
							    const int16_t *samples, int32_t length,
							    struct fxb_tone tones[2])
{
#pragma GCC unroll 2
	for (unsigned int tone = 0; tone < 2; tone++) {
		int32_t re =
			fxb_dot(correlator->taps[tone][0], samples, length) >> CORRELATOR_SHIFT;
		int32_t im =
			fxb_dot(correlator->taps[tone][1], samples, length) >> CORRELATOR_SHIFT;

		tones[tone] = (struct fxb_tone){ re, im, fxb_magnitude(re, im) };
	}
}

void fxb_correlate(const struct fxb_correlator *correlator, const struct fxb_afsk_stream *stream,
		   uint32_t end, struct fxb_tone tones[2])
{
	const int16_t *samples = stream->ring + ((end - correlator->length) & stream->mask);

	if (correlator->length == FXB_AFSK_BLOCK)
		correlate(correlator, samples, FXB_AFSK_BLOCK, tones);
	else
		correlate(correlator, samples, FXB_AFSK_MAX_BIT, tones);
}
