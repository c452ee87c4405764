// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/text_path.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/noise.h"
#include "program/alloc.h"
#include "support/clock_error.h"
#include "support/score.h"

#define PIECE 1000
#define SINE_POWER 0.5

static size_t room_for(size_t count)
{
	size_t room = 0;

	while (room < count)
		room = 2 * room + PIECE;
	return room;
}

void sound_add(struct sound *sound, const float *samples, size_t count)
{
	if (!sound->samples || sound->count + count > room_for(sound->count))
		sound->samples = xreallocarray(sound->samples, room_for(sound->count + count + 1),
					       sizeof(float));
	for (size_t i = 0; i < count; i++)
		sound->samples[sound->count++] = samples ? samples[i] : 0;
}

void sound_add_silence(struct sound *sound, double seconds)
{
	sound_add(sound, NULL, (size_t)(seconds * TEXT_RATE_HZ));
}

static void write_down(char **text, size_t *length, char c)
{
	if (*length % PIECE == 0)
		*text = xreallocarray(*text, *length + PIECE + 1, 1);
	(*text)[(*length)++] = c;
	(*text)[*length] = '\0';
}

static int next_to_send(void *context)
{
	struct typist *typist = context;

	return typist->to_send && *typist->to_send ? *typist->to_send++ : -1;
}

static void take(void *context, const struct event *event)
{
	struct typist *typist = context;

	if (event->kind == EVENT_TEXT)
		write_down(&typist->received, &typist->lengths[0], event->c);
	if (event->kind == EVENT_SENT)
		write_down(&typist->sent, &typist->lengths[1], event->c);
	if (event->kind != EVENT_NEWS)
		return;
	for (const char *news = event->words; *news; news++)
		write_down(&typist->news, &typist->lengths[2], *news);
	write_down(&typist->news, &typist->lengths[2], '\n');
}

struct sink typist_sink(struct typist *typist)
{
	typist->received = xstrdup("");
	typist->sent = xstrdup("");
	typist->news = xstrdup("");
	return (struct sink){ typist, take, next_to_send };
}

void typist_free(struct typist *typist)
{
	free(typist->received);
	free(typist->sent);
	free(typist->news);
}

void sound_add_text(struct sound *sound, const struct mode *mode, const struct fsk_params *params,
		    const char *text)
{
	struct typist typist = { text };
	struct sink sink = typist_sink(&typist);
	struct modem *modem = mode->create(mode, params, &sink);
	float samples[PIECE];
	struct burst burst = { .horizon = INT64_MAX, .samples = samples, .max = PIECE };

	mode->command(modem, MODEM_START);
	mode->command(modem, MODEM_FINISH);
	while (mode->transmit(modem, &burst))
		sound_add(sound, samples, burst.count);
	mode->destroy(modem);
	typist_free(&typist);
}

static void change_speed(struct sound *sound, double sender_ppm)
{
	struct clock_error *clock = clock_error_create(-sender_ppm / (1 + sender_ppm * 1e-6));
	float out[CLOCK_ERROR_ROOM(PIECE)];
	struct sound changed = { 0 };

	for (size_t at = 0; at < sound->count; at += PIECE)
		sound_add(&changed, out,
			  clock_error_apply(clock, sound->samples + at,
					    MIN(PIECE, sound->count - at), out));
	clock_error_destroy(clock);
	free(sound->samples);
	*sound = changed;
}

void sound_pass(struct sound *sound, const struct hf_path *path, uint64_t seed)
{
	struct rng rng = { seed };

	if (path->sender_ppm != 0)
		change_speed(sound, path->sender_ppm);
	if (path->fading.spread_hz != 0 || path->fading.shift_hz != 0) {
		struct fading *fading = xcheck(fading_create(&path->fading, TEXT_RATE_HZ, ~seed));

		fading_apply(fading, sound->samples, sound->count);
		fading_destroy(fading);
	}
	if (path->snr_db < NO_NOISE_DB)
		noise_add(&rng, sound->samples, sound->count,
			  noise_sigma(SINE_POWER, path->snr_db, TEXT_RATE_HZ));
}

struct typist sound_read(const struct sound *sound, const struct mode *mode,
			 const struct fsk_params *params)
{
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	struct modem *modem = mode->create(mode, params, &sink);

	for (size_t at = 0; at < sound->count; at += PIECE)
		mode->receive(modem, sound->samples + at, MIN(PIECE, sound->count - at));
	mode->flush(modem);
	mode->destroy(modem);
	return typist;
}

double sound_errors(struct sound *sound, const struct mode *mode, const struct fsk_params *params,
		    const char *text)
{
	struct typist typist = sound_read(sound, mode, params);
	double errors = character_error_rate(text, typist.received);

	typist_free(&typist);
	free(sound->samples);
	*sound = (struct sound){ 0 };
	return errors;
}

struct fsk_params searching(const struct mode *mode)
{
	struct fsk_params params = fsk_defaults(mode);

	params.tuning.search =
		SEARCH_CENTER | SEARCH_SHIFT | SEARCH_SPEED | SEARCH_POLARITY | SEARCH_FORMAT;
	return params;
}
