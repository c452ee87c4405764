// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/fax_trial.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/fir.h"
#include "dsp/peaks.h"
#include "program/alloc.h"
#include "support/clock_error.h"
#include "support/score.h"

#define BLOCK 1200
#define BAND_LINES 50

static void keep_picture(void *context, struct fax_picture *picture, enum fax_ending ending)
{
	struct fax_trial *trial = context;

	if (trial->count < TRIAL_MAX_PICTURES) {
		trial->received[trial->count] = *picture;
		trial->ending[trial->count] = ending;
	} else {
		free(picture->picture);
	}
	trial->count++;
}

struct fax_trial *fax_trial_create(const struct fax_path *path, const struct fax_options *options)
{
	static const struct fax_options automatic;
	struct fax_trial *trial = xcalloc(1, sizeof(*trial));

	trial->receiver =
		xcheck(fax_receiver_create(options ? options : &automatic, keep_picture, trial));
	if (path->fading.shift_hz || path->fading.spread_hz)
		trial->fading = xcheck(fading_create(&path->fading, FAX_AUDIO_HZ, path->seed));
	if (path->ppm)
		trial->clock = clock_error_create(path->ppm);
	trial->rng.state = path->seed;
	trial->sigma = noise_sigma(pow(FAX_ENCODER_AMPLITUDE, 2) / 2, path->snr_db, FAX_AUDIO_HZ);
	return trial;
}

void fax_trial_destroy(struct fax_trial *trial)
{
	for (size_t i = 0; i < MIN(trial->count, TRIAL_MAX_PICTURES); i++)
		free(trial->received[i].picture);
	fax_receiver_destroy(trial->receiver);
	fading_destroy(trial->fading);
	clock_error_destroy(trial->clock);
	free(trial);
}

static void play_block(struct fax_trial *trial, float *block, size_t count)
{
	float stretched[CLOCK_ERROR_ROOM(BLOCK)];
	double began_s;

	if (trial->fading)
		fading_apply(trial->fading, block, count);
	if (trial->clock) {
		count = clock_error_apply(trial->clock, block, count, stretched);
		block = stretched;
	}
	noise_add(&trial->rng, block, count, trial->sigma);
	if (trial->tap)
		trial->tap(trial->tap_context, block, count);

	began_s = cpu_seconds();
	fax_receiver_feed(trial->receiver, block, count);
	trial->receiver_cpu_s += cpu_seconds() - began_s;
}

void fax_trial_play(struct fax_trial *trial, const float *samples, size_t count)
{
	for (size_t done = 0; done < count; done += BLOCK) {
		size_t piece = MIN(count - done, BLOCK);
		float block[BLOCK];

		for (size_t i = 0; i < piece; i++)
			block[i] = samples ? samples[done + i] : 0;
		play_block(trial, block, piece);
	}
}

void fax_trial_pause(struct fax_trial *trial, double seconds)
{
	fax_trial_play(trial, NULL, seconds * FAX_AUDIO_HZ);
}

static bool strikes(const struct mishap *mishap, size_t sample)
{
	return sample >= mishap->at_s * FAX_AUDIO_HZ &&
	       sample < (mishap->at_s + mishap->length_s) * FAX_AUDIO_HZ;
}

void fax_trial_send(struct fax_trial *trial, struct fax_format format, struct fax_framing framing,
		    const struct picture *picture)
{
	struct fax_format complete = fax_format_complete(format);
	struct fax_encoder *encoder = xcheck(fax_encoder_create(&complete, &framing, picture));
	float block[BLOCK];
	size_t count, sample = 0;

	while ((count = fax_encoder_read(encoder, block, BLOCK))) {
		size_t kept = 0;

		for (size_t i = 0; i < count; i++, sample++)
			if (!strikes(&trial->drop, sample))
				block[kept++] = strikes(&trial->fade, sample) ? 0 : block[i];
		play_block(trial, block, kept);
	}
	fax_encoder_destroy(encoder);
	trial->fade = trial->drop = (struct mishap){ 0 };
}

void fax_trial_end(struct fax_trial *trial)
{
	double began_s = cpu_seconds();

	fax_receiver_stop(trial->receiver);
	trial->receiver_cpu_s += cpu_seconds() - began_s;
}

/* The band's columns added up and sharpened, and then once more, for a circular match. */
static float *band_profile(const struct picture *picture, size_t top)
{
	size_t width = picture->width;
	float *profile = xcalloc(2 * width, sizeof(*profile));

	for (size_t y = top; y < top + BAND_LINES; y++) {
		const uint8_t *row = picture_row(picture, y);

		for (size_t x = 0; x < width; x++)
			profile[x] += row[(x + 2) % width] - row[x];
	}
	for (size_t x = 0; x < width; x++)
		profile[width + x] = profile[x];
	return profile;
}

static double band_offset(const struct picture *sent, const struct picture *received, size_t top)
{
	float *wanted = band_profile(sent, top), *found = band_profile(received, top);
	size_t width = MAX(sent->width, 1), best = 0;
	float *match = xcalloc(width, sizeof(*match));
	double offset;

	for (size_t x = 0; x < width; x++) {
		match[x] = fir_dot(wanted, found + x, width);
		if (match[x] > match[best])
			best = x;
	}
	offset = best + peak_offset(match[(best + width - 1) % width], match[best],
				    match[(best + 1) % width]);
	free(wanted);
	free(found);
	free(match);
	return remainder(offset, width);
}

struct misplacement picture_misplacement(const struct picture *sent, const struct picture *received)
{
	double start = band_offset(sent, received, 0), left = start, right = start;

	for (size_t top = BAND_LINES; top + BAND_LINES <= MIN(sent->height, received->height);
	     top += BAND_LINES) {
		double offset = band_offset(sent, received, top);

		left = MIN(left, offset);
		right = MAX(right, offset);
	}
	return (struct misplacement){ start, right - left };
}

double picture_psnr(const struct picture *sent, const struct picture *received)
{
	size_t lines = MIN(sent->height, received->height), count = lines * sent->width;
	const uint8_t *wanted = picture_row(sent, sent->height - lines);
	const uint8_t *found = picture_row(received, received->height - lines);
	double squares = 0;

	for (size_t i = 0; i < count; i++)
		squares += (wanted[i] - found[i]) * (wanted[i] - found[i]);
	return 10 * log10(PICTURE_WHITE * PICTURE_WHITE / (squares / count));
}
