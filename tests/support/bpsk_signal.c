// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/bpsk_signal.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sample.h"
#include "base/util.h"
#include "core/modem/receiver.h"
#include "net/frame_text.h"
#include "program/alloc.h"
#include "support/score.h"

#define MAX_SYMBOLS (10 * FXB_MAX_FRAME + 4096)
#define LEAD_FLAGS 8
#define GAP_S 0.2
#define TRAIL_GAP_S 1.0
#define ROLL_OFF 0.35
#define PULSE_REACH 4 /* symbols */
#define PULSE_STEPS 64 /* to a symbol */

struct trial {
	const struct bpsk_path *path;
	float pulse[2 * PULSE_REACH * PULSE_STEPS];
	uint8_t frame[FXB_MAX_FRAME];
	size_t size;
	float symbols[MAX_SYMBOLS];
	size_t symbol_count;
	uint32_t nrzi, scrambler;
	struct fxb_receiver receiver;
	struct bpsk_outcome outcome;
};

double bpsk_ebn0_db(double snr_db)
{
	return snr_db + 10 * log10(3000.0 / FXB_BPSK_BAUD);
}

/* Each pulse has an energy of one. */
static double pulse_at(enum bpsk_pulse pulse, double t)
{
	double x = 4 * ROLL_OFF * t;

	if (pulse == BPSK_SQUARE)
		return fabs(t) < 0.5;
	if (pulse == BPSK_RAISED_COSINE)
		return sin(M_PI * t) * cos(M_PI * x / 4) /
		       (M_PI * t * (1 - x * x / 4) * sqrt(1 - ROLL_OFF / 4));
	return (sin(M_PI * t * (1 - ROLL_OFF)) + x * cos(M_PI * t * (1 + ROLL_OFF))) /
	       (M_PI * t * (1 - x * x));
}

static void add_symbols(struct trial *trial, struct fxb_framer *framer)
{
	for (int bit; (bit = fxb_framer_next(framer)) != FXB_NO_BIT;) {
		unsigned int level = fxb_nrzi_encode(&trial->nrzi, (unsigned int)bit);

		if (trial->path->scramble)
			level = fxb_scramble(&trial->scrambler, level);
		trial->symbols[trial->symbol_count++] = level ? 1 : -1;
	}
}

static void make_symbols(struct trial *trial, struct rng *rng)
{
	struct fxb_framer framer;
	struct error err;

	for (size_t i = (size_t)frame_from_text(trial->frame, "N0CALL>CQ:", &err); i < trial->size;
	     i++)
		trial->frame[i] = (uint8_t)(' ' + rng_below(rng, '~' - ' '));
	trial->symbol_count = 0;
	fxb_framer_flags(&framer, LEAD_FLAGS);
	add_symbols(trial, &framer);
	do {
		fxb_framer_frame(&framer, trial->frame, trial->size);
		add_symbols(trial, &framer);
	} while (trial->path->trail_s &&
		 (double)trial->symbol_count < (1 + trial->path->trail_s) * FXB_BPSK_BAUD);
}

/* @at counts symbols. */
static double envelope(const struct trial *trial, double at)
{
	long first = (long)at - PULSE_REACH + 1;
	int tap = (int)((at - (double)first + PULSE_REACH) * PULSE_STEPS);
	double sum = 0;

	for (long n = first; tap >= 0; n++, tap -= PULSE_STEPS)
		if (n >= 0 && n < (long)trial->symbol_count)
			sum += trial->symbols[n] * trial->pulse[tap];
	return sum;
}

static void modulate(const struct trial *trial, struct rng *rng, float *out, size_t count)
{
	const struct bpsk_path *path = trial->path;
	double at = path->trail_s ? rng_uniform(rng, 0.2, 0.8) * FXB_BPSK_BAUD : 0;
	double tick = 1.0 / FXB_CLOCK_HZ;
	double complex carrier = BPSK_AMPLITUDE * cexp(I * rng_uniform(rng, 0, 2 * M_PI));
	double complex turn = cexp(2 * M_PI * I * path->carrier_hz * tick);
	double complex bend = cexp(2 * M_PI * I * path->drift_hz_s * tick * tick);

	if (path->decay_s)
		turn *= exp(-tick / path->decay_s);
	for (size_t i = 0; i < count; i++) {
		out[i] = (float)(envelope(trial, at) * creal(carrier));
		at += FXB_BPSK_BAUD * tick * (1 + path->clock_ppm / 1e6);
		carrier *= turn;
		turn *= bend;
	}
}

/* One pair of poles, by the trapezoidal state-variable filter. */
static void filter_poles(float *samples, size_t count, double hz, double q, bool high)
{
	double g = tan(M_PI * hz / FXB_CLOCK_HZ), s1 = 0, s2 = 0;
	double scale = 1 / (1 + g / q + g * g);

	for (size_t i = 0; i < count; i++) {
		double top = (samples[i] - (1 / q + g) * s1 - s2) * scale;
		double band = g * top + s1, low = g * band + s2;

		s1 = g * top + band;
		s2 = g * band + low;
		samples[i] = (float)(high ? top : low);
	}
}

/* Butterworth edges of eight poles each. */
static void filter_ssb(float *samples, size_t count)
{
	for (int pair = 0; pair < 4; pair++) {
		double q = 0.5 / sin(M_PI * (2 * pair + 1) / 16);

		filter_poles(samples, count, 300, q, true);
		filter_poles(samples, count, 2400, q, false);
	}
}

static void take_frame(void *context, const struct fxb_frame *frame)
{
	struct trial *trial = context;

	if (frame->size == trial->size && !memcmp(frame->data, trial->frame, trial->size))
		trial->outcome.copies++;
	else
		trial->outcome.false_frames++;
	trial->outcome.last = *frame;
	trial->outcome.last.data = NULL;
}

static void run_trial(struct trial *trial, struct rng *rng)
{
	const struct bpsk_path *path = trial->path;
	double seconds = (double)(trial->symbol_count + PULSE_REACH) / FXB_BPSK_BAUD * 1.01;
	double snr_db = path->ebn0_db - bpsk_ebn0_db(0), started;
	size_t lead = rng_below(rng, FXB_CLOCK_HZ / 20);
	size_t length = (size_t)((path->trail_s ? path->trail_s : seconds) * FXB_CLOCK_HZ);
	size_t count =
		lead + length + (size_t)((path->trail_s ? TRAIL_GAP_S : GAP_S) * FXB_CLOCK_HZ);
	float *audio = xcalloc(count, sizeof(*audio));
	int16_t *pcm = xcalloc(count, sizeof(*pcm));

	modulate(trial, rng, audio + lead, length);
	noise_add(rng, audio, count,
		  noise_sigma(BPSK_AMPLITUDE * BPSK_AMPLITUDE / 2, snr_db, FXB_CLOCK_HZ));
	if (path->ssb_filter)
		filter_ssb(audio, count);
	samples_to_pcm(pcm, audio, count);

	started = cpu_seconds();
	fxb_receiver_run(&trial->receiver, pcm, count);
	trial->outcome.cpu_s += cpu_seconds() - started;
	trial->outcome.seconds += (double)count / FXB_CLOCK_HZ;
	free(audio);
	free(pcm);
}

struct bpsk_outcome bpsk_try(const struct bpsk_path *path, size_t size, unsigned int trials,
			     struct rng *rng)
{
	struct fxb_modem_config config = { FXB_MODE_BPSK1200, .carrier_hz = BPSK_NOMINAL_HZ,
					   .repair = path->repair };
	struct trial *trial = xcalloc(1, sizeof(*trial));
	struct bpsk_outcome outcome;

	trial->path = path;
	trial->size = size;
	for (size_t i = 0; i < ARRAY_SIZE(trial->pulse); i++)
		trial->pulse[i] =
			(float)pulse_at(path->pulse, (i + 0.5) / PULSE_STEPS - PULSE_REACH);

	while (trials--) {
		unsigned int before = trial->outcome.copies;

		/* Afresh, so that no trial profits from the tuning of the one before. */
		fxb_receiver_init(&trial->receiver, &config, take_frame, trial);
		make_symbols(trial, rng);
		run_trial(trial, rng);
		trial->outcome.heard += trial->outcome.copies > before;
	}
	outcome = trial->outcome;
	free(trial);
	return outcome;
}
