// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/start_stop_trial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "program/alloc.h"
#include "support/fsk_signal.h"
#include "support/not_fax.h"
#include "support/score.h"

#define NOISE_S 1 /* at either end */
#define SPEECH_GAIN 3 /* brings a vowel to about full scale */

const char *const intruder_names[INTRUDERS] = { "speech", "carriers", "Morse", "PSK31",
						"FEC",	  "ARQ",      "packet" };

static double gain_of(double down_db)
{
	return pow(10, -down_db / 20);
}

static void scale_from(struct sound *sound, size_t from, double gain)
{
	for (size_t i = from; i < sound->count; i++)
		sound->samples[i] *= gain;
}

static void add_silence(struct fsk_signal *signal, double bits)
{
	size_t from = signal->sound.count;

	fsk_add_tone(signal, true, bits);
	scale_from(&signal->sound, from, 0);
}

static void tune(struct fsk_signal *signal, const struct fsk_params *params, double off_hz)
{
	double to_mark_hz = params->shift_hz / (params->reverse ? 2 : -2);

	signal->mark_hz = params->tuning.center_hz + off_hz + to_mark_hz;
	signal->space_hz = params->tuning.center_hz + off_hz - to_mark_hz;
}

static void add_character(struct fsk_signal *signal, const struct start_stop_trial *trial, char c)
{
	if (trial->mode == &rtty_mode) {
		fsk_add_baudot(signal, (char[]){ c, '\0' }, trial->params.stop_bits);
		return;
	}
	fsk_add_tone(signal, false, 1);
	for (unsigned int bit = 0; bit < trial->params.data_bits; bit++)
		fsk_add_tone(signal, c >> bit & 1, 1);
	fsk_add_tone(signal, true, trial->params.stop_bits);
}

struct start_stop_trial start_stop_trial(const struct mode *mode, double snr_db)
{
	struct fsk_params params = fsk_defaults(mode);

	return (struct start_stop_trial){ mode, params, { snr_db }, 1, 60, params.baud / 2, 2 };
}

char *start_stop_send(const struct start_stop_trial *trial, uint64_t seed, struct sound *sound)
{
	struct fsk_signal signal = {
		.baud = trial->params.baud * (1 + trial->path.sender_ppm * 1e-6),
		.space_loss = 1 - gain_of(trial->space_down_db - trial->mark_down_db),
	};
	char *text = xcalloc(trial->overs * trial->length + 1, 1), *next = text;
	struct hf_path path = { trial->path.snr_db, trial->path.fading };
	struct rng rng = { seed };

	add_silence(&signal, rng_uniform(&rng, 1, 1.2) * NOISE_S * signal.baud);
	for (unsigned int over = 0; over < trial->overs; over++) {
		size_t from = signal.sound.count;

		tune(&signal, &trial->params, over % 2 * trial->caller_off_hz);
		fsk_add_tone(&signal, true, trial->lead);
		for (unsigned int i = 0; i < trial->length; i++, next++) {
			*next = (char)(trial->mode == &rtty_mode ? 'A' + rng_below(&rng, 26) :
								   '!' + rng_below(&rng, 94));
			add_character(&signal, trial, *next);
			fsk_add_tone(&signal, true, rng_uniform(&rng, 0, trial->pause));
		}
		fsk_add_tone(&signal, true, trial->tail);
		scale_from(&signal.sound, from,
			   gain_of(trial->mark_down_db + over % 2 * trial->caller_down_db));
		add_silence(&signal, rng_uniform(&rng, 0.5, 1) * trial->gap);
	}
	add_silence(&signal, NOISE_S * signal.baud);
	sound_pass(&signal.sound, &path, rng_u32(&rng));
	sound_add(sound, signal.sound.samples, signal.sound.count);
	free(signal.sound.samples);
	return text;
}

size_t start_stop_errors(const struct start_stop_trial *trial, uint64_t seed)
{
	struct sound sound = { 0 };
	char *text = start_stop_send(trial, seed, &sound);
	struct typist typist = sound_read(&sound, trial->mode, &trial->params);
	size_t errors = edit_distance(text, typist.received);

	typist_free(&typist);
	free(sound.samples);
	free(text);
	return errors;
}

/* Someone tunes up, on or near either tone. */
static void add_carrier(struct fsk_signal *signal, const struct fsk_params *params, struct rng *rng)
{
	tune(signal, params, rng_below(rng, 2) * rng_uniform(rng, -60, 60));
	fsk_add_tone(signal, rng_below(rng, 3), rng_uniform(rng, 0.2, 3) * signal->baud);
	add_silence(signal, rng_uniform(rng, 0.05, 1.5) * signal->baud);
}

static void add_morse_letter(struct fsk_signal *signal, bool mark, struct rng *rng)
{
	for (unsigned int left = 1 + rng_below(rng, 4); left; left--) {
		fsk_add_tone(signal, mark, rng_below(rng, 2) ? 3 : 1);
		add_silence(signal, 1);
	}
	add_silence(signal, rng_below(rng, 5) ? 2 : 6);
}

static void add_psk_symbol(struct fsk_signal *signal, double *sign, struct rng *rng)
{
	size_t from = signal->sound.count;
	bool reverses = signal->time_s < 2 || rng_below(rng, 2);

	fsk_add_tone(signal, true, 1);
	for (size_t i = from; i < signal->sound.count; i++)
		signal->sound.samples[i] *=
			*sign * cos(reverses * M_PI * (i - from) / (signal->sound.count - from));
	*sign *= reverses ? -1 : 1;
}

/* Words of four marks and three spaces. */
static void add_words(struct fsk_signal *signal, unsigned int words, struct rng *rng)
{
	while (words) {
		unsigned int word = rng_below(rng, 128);

		if (__builtin_popcount(word) != 4)
			continue;
		for (int bit = 0; bit < 7; bit++)
			fsk_add_tone(signal, word >> bit & 1, 1);
		words--;
	}
}

static void add_arq_cycle(struct fsk_signal *signal, struct rng *rng)
{
	add_words(signal, 3, rng);
	add_silence(signal, 5);
	add_words(signal, 1, rng);
	add_silence(signal, 12);
}

/* Flags, and then bits at random. A zero changes the tone. */
static void add_packet(struct fsk_signal *signal, struct rng *rng)
{
	unsigned int flag_bits = 8 * (10 + rng_below(rng, 20));
	bool mark = rng_below(rng, 2);

	for (unsigned int bit = 0; bit < flag_bits + 600; bit++) {
		mark ^= bit < flag_bits ? bit % 8 == 0 || bit % 8 == 7 : rng_below(rng, 2);
		fsk_add_tone(signal, mark, 1);
	}
	add_silence(signal, rng_uniform(rng, 0.2, 2) * signal->baud);
}

static void add_speech(struct sound *sound, double seconds, struct rng *rng)
{
	size_t from = sound->count;

	sound_add_silence(sound, seconds);
	not_fax_make(NOT_FAX_VOICE, rng, sound->samples + from, sound->count - from);
	scale_from(sound, from, SPEECH_GAIN);
}

void intruder_send(enum intruder intruder, const struct fsk_params *params, double seconds,
		   uint64_t seed, struct sound *sound)
{
	struct rng rng = { seed };
	const double bauds[INTRUDERS] = { 1,   1,  rng_uniform(&rng, 12, 36) / 1.2, 31.25, 100,
					  100, 300 };
	struct fsk_signal signal = { .baud = bauds[intruder] };
	bool mark = rng_below(&rng, 3);
	double sign = 1;

	if (intruder == INTRUDER_SPEECH) {
		add_speech(sound, seconds, &rng);
		return;
	}
	tune(&signal, params, rng_uniform(&rng, -15, 15));
	if (intruder == INTRUDER_PSK31)
		signal.mark_hz =
			rng_uniform(&rng, -0.6, 0.6) * params->shift_hz + params->tuning.center_hz;
	while (signal.time_s < seconds) {
		if (intruder == INTRUDER_CARRIERS)
			add_carrier(&signal, params, &rng);
		else if (intruder == INTRUDER_MORSE)
			add_morse_letter(&signal, mark, &rng);
		else if (intruder == INTRUDER_PSK31)
			add_psk_symbol(&signal, &sign, &rng);
		else if (intruder == INTRUDER_FEC)
			add_words(&signal, 2, &rng);
		else if (intruder == INTRUDER_ARQ)
			add_arq_cycle(&signal, &rng);
		else
			add_packet(&signal, &rng);
	}
	sound_add(sound, signal.sound.samples, signal.sound.count);
	free(signal.sound.samples);
}
