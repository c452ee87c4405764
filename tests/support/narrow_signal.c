// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/narrow_signal.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/morse/alphabet.h"
#include "modes/psk31/varicode.h"
#include "program/alloc.h"
#include "support/score.h"

#define AMPLITUDE 0.05
#define EDGE_S 0.004
#define CCW_WPM 12
#define CCW_OPENING_DOTS 12
#define PSK_SYMBOL_S 0.032
#define PSK_AMBLE 32

/* A complex envelope, written from left to right. */
struct envelope {
	const struct narrow_path *path;
	struct rng *rng;
	float complex *samples;
	size_t count, room;
	double end; /* in samples, without rounding */
	float complex level;
};

static void hold(struct envelope *out, float complex level, double seconds, double edge_s)
{
	double start = out->end;

	out->end += seconds * TEXT_RATE_HZ * (1 + out->path->clock_ppm / 1e6);
	if (!out->samples || out->end + 1 > (double)out->room) {
		out->room = 2 * (size_t)out->end + 2;
		out->samples = xreallocarray(out->samples, out->room, sizeof(*out->samples));
	}
	for (; (double)out->count < out->end; out->count++) {
		double gone = ((double)out->count - start) / TEXT_RATE_HZ / edge_s;
		float left = gone < 1 ? (1 + cosf(M_PI * gone)) / 2 : 0;

		out->samples[out->count] = level + (out->level - level) * left;
	}
	out->level = level;
}

static double dot_s(const struct narrow_path *path)
{
	return MORSE_DOT_S / (path->mode == &ccw_mode ? CCW_WPM : path->wpm);
}

static void key(struct envelope *out, bool down, double dots)
{
	const struct narrow_path *path = out->path;
	double error = rng_uniform(out->rng, -path->jitter, path->jitter) +
		       path->gauss_jitter * rng_gauss(out->rng);
	double phase = path->restarts ? rng_uniform(out->rng, 0, 2 * M_PI) : 0;
	size_t start = out->count;

	dots = dots * MAX(1 + error, 0.3) + (down ? path->weight : -path->weight);
	hold(out, down ? cexp(I * phase) : path->leak, dots * dot_s(path), EDGE_S);
	for (size_t i = start; down && path->chirp_hz && i < out->count; i++) {
		double left = exp(-(double)(i - start) / TEXT_RATE_HZ / path->chirp_s);

		out->samples[i] *= cexp(-2 * M_PI * I * path->chirp_hz * path->chirp_s * left);
		out->level = out->samples[i];
	}
}

static void end_letter(struct envelope *out, bool ends_word)
{
	const struct narrow_path *path = out->path;
	double dots = (ends_word ? 7 : 3) * MAX(path->stretch, 1);

	if (ends_word && path->bounce_s) {
		double before = rng_uniform(out->rng, 0.5, 4);

		hold(out, 0, before * dot_s(path), EDGE_S);
		hold(out, 1, path->bounce_s, EDGE_S);
		dots -= before + path->bounce_s / dot_s(path);
	}
	key(out, false, dots);
}

static void send_morse(struct envelope *out, const char *text)
{
	hold(out, out->path->leak, out->path->leak_lead_s, EDGE_S);
	for (int dot = 1; out->path->mode == &ccw_mode && dot <= CCW_OPENING_DOTS; dot++) {
		key(out, true, 1);
		key(out, false, dot < CCW_OPENING_DOTS ? 1 : 7);
	}
	for (; *text; text++) {
		for (const char *element = morse_elements(*text); element && *element; element++) {
			key(out, true, *element == '-' ? 3 : 1);
			if (element[1])
				key(out, false, 1);
			else
				end_letter(out, text[1] == ' ');
		}
	}
	hold(out, out->level, out->path->leak_lead_s, EDGE_S);
}

static void send_bits(struct envelope *out, uint32_t bits, int count)
{
	while (count--)
		hold(out, bits >> count & 1 ? out->level : -out->level, PSK_SYMBOL_S, PSK_SYMBOL_S);
}

static void send_psk31(struct envelope *out, const char *text)
{
	hold(out, 1, PSK_SYMBOL_S, PSK_SYMBOL_S);
	send_bits(out, 0, PSK_AMBLE);
	for (; *text; text++)
		send_bits(out, (uint32_t)varicode[(int)*text] << 2,
			  ilogb(varicode[(int)*text]) + 3);
	send_bits(out, UINT32_MAX, PSK_AMBLE);
}

/* Returns the power that the signal-to-noise ratio refers to. */
static double send(struct envelope *out, const char *text)
{
	size_t start = out->count;
	double energy = 0;

	if (out->path->mode != &psk31_mode) {
		send_morse(out, text);
		return AMPLITUDE * AMPLITUDE / 2;
	}
	send_psk31(out, text);
	for (size_t i = start; i < out->count; i++)
		energy += crealf(out->samples[i]) * crealf(out->samples[i]);
	return AMPLITUDE * AMPLITUDE / 2 * energy / (double)(out->count - start);
}

/* Each move covers at least a quarter of the range. The first comes soon after the start. */
static void wander(struct envelope *out, size_t start)
{
	const struct narrow_path *path = out->path;
	double pace_hz = path->slide_hz_s ? path->slide_hz_s / TEXT_RATE_HZ : INFINITY;
	double hz = 0, goal_hz = 0, turns = 0, next = (double)start + 0.2 * TEXT_RATE_HZ;

	next += rng_uniform(out->rng, 0, path->wander_s) * TEXT_RATE_HZ;
	for (size_t i = start; i < out->count; i++) {
		if ((double)i >= next) {
			while (fabs(goal_hz - hz) < fabs(path->wander_hz) / 4)
				goal_hz = path->wander_hz * rng_uniform(out->rng, 0, 1);
			next += rng_uniform(out->rng, 0.6, 1.4) * path->wander_s * TEXT_RATE_HZ;
		}
		hz += CLAMP(goal_hz - hz, -pace_hz, pace_hz);
		turns = remainder(turns + hz / TEXT_RATE_HZ, 1);
		if (out->samples[i])
			out->samples[i] *= cexpf(I * (float)(2 * M_PI * turns));
	}
}

void narrow_record(struct recording *recording, const struct narrow_path *path, const char *text,
		   struct rng *rng)
{
	struct envelope envelope = { path, rng };
	double complex carrier = AMPLITUDE, turn = cexp(2 * M_PI * I * path->hz / TEXT_RATE_HZ);
	double complex bend = cexp(2 * M_PI * I * path->drift_hz_s / TEXT_RATE_HZ / TEXT_RATE_HZ);
	double power;
	size_t start;
	float *audio;

	hold(&envelope, 0, rng_uniform(rng, 1, 2), EDGE_S);
	start = envelope.count;
	power = send(&envelope, text);
	if (path->wander_hz)
		wander(&envelope, start);
	hold(&envelope, 0, 1, EDGE_S);

	recording->samples = xreallocarray(recording->samples, recording->count + envelope.count,
					   sizeof(*audio));
	audio = recording->samples + recording->count;
	recording->count += envelope.count;
	for (size_t i = 0; i < envelope.count; i++) {
		audio[i] = (float)creal(envelope.samples[i] * carrier);
		carrier *= turn;
		turn *= bend;
	}
	if (path->fading.spread_hz) {
		struct fading *fading =
			xcheck(fading_create(&path->fading, TEXT_RATE_HZ, rng_u32(rng)));

		fading_apply(fading, audio, envelope.count);
		fading_destroy(fading);
	}
	if (path->snr_db < NARROW_CLEAN_DB)
		noise_add(rng, audio, envelope.count,
			  noise_sigma(power, path->snr_db, TEXT_RATE_HZ));
	free(envelope.samples);
}

static void keep(void *context, const struct event *event)
{
	if (event->kind == EVENT_TEXT)
		fputc(event->c, context);
}

char *narrow_decode(const struct mode *mode, const struct narrow_params *params,
		    const struct recording *recording)
{
	struct narrow_params searching = narrow_defaults(mode);
	char *text = NULL;
	size_t size;
	struct sink sink = { xcheck(open_memstream(&text, &size)), keep };
	struct modem *modem;

	searching.tuning.search = SEARCH_CENTER | SEARCH_SPEED;
	modem = mode->create(mode, params ? params : &searching, &sink);
	mode->receive(modem, recording->samples, recording->count);
	mode->finish(modem);
	mode->destroy(modem);
	fclose(sink.context);
	return text;
}

double narrow_errors(const struct narrow_path *path, size_t groups, struct rng *rng)
{
	struct recording recording = { 0 };
	char *sent = random_groups(rng, groups), *received;
	double rate;

	narrow_record(&recording, path, sent, rng);
	received = narrow_decode(path->mode, NULL, &recording);
	rate = character_error_rate(sent, received);
	free(recording.samples);
	free(received);
	free(sent);
	return rate;
}
