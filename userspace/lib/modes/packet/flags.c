// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The plainest detector for each signal is read at every phase of the bit, so
 * it needs no clock. Only changes of level count, as NRZI has it, and they are
 * tried both plain and descrambled.
 */
#include "modes/packet/flags.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/baseband.h"
#include "dsp/fir.h"
#include "dsp/power.h"

#define FLAGS 0x8181818181818181ULL /* as changes */
#define RUN_MASK 0xffffffULL
#define LONG_RUN_MASK ((1ULL << 47) - 1) /* all that 64 changes give when descrambled */
#define FEWEST_SURPRISES 8 /* in the bits of such a run; a tone repeats itself */

#define TUNING_RUN 40 /* readings between corrections of BPSK's tuning */
#define TUNING_MEMORY 0.8f
#define NOTCH_BITS 24 /* its time constant */
#define TINY 1e-20f /* keeps silence from fading into slow denormal numbers */
#define UPSAMPLING (FXB_CLOCK_HZ / CLIP_RATE_HZ)
#define SPAN 12 /* samples of the clip that give each new one */
#define DC_SAMPLES 256

static size_t readings_a_second(enum fxb_mode mode)
{
	return (size_t)FLAG_PHASES * fxb_mode_baud(mode);
}

static void note_changes(uint8_t *levels, size_t count)
{
	for (size_t i = count; i-- > FLAG_PHASES;)
		levels[i] ^= levels[i - FLAG_PHASES];
}

static void notch(float complex *z, size_t count, double turns)
{
	float complex line = 0, step = (float complex)cexp(2 * M_PI * I * turns);

	for (size_t i = 0; i < count; i++) {
		z[i] -= line;
		line = (line + z[i] / (NOTCH_BITS * FLAG_PHASES) + TINY) * step;
	}
}

/* The two tones' powers differ by the product of the even and odd parts of their correlations. */
static void detect_fsk(uint8_t *changes, const float complex *z, size_t count, float radians)
{
	float cosines[2] = { cosf(radians), cosf(2 * radians) };
	float sines[2] = { sinf(radians), sinf(2 * radians) };

	for (size_t i = 2; i + 2 < count; i++) {
		float complex even = z[i] + cosines[0] * (z[i + 1] + z[i - 1]) +
				     cosines[1] * (z[i + 2] + z[i - 2]);
		float complex odd =
			sines[0] * (z[i + 1] - z[i - 1]) + sines[1] * (z[i + 2] - z[i - 2]);

		changes[i] = crealf(even) * cimagf(odd) > cimagf(even) * crealf(odd);
	}
	note_changes(changes, count);
}

/* Mistuning turns each symbol from the last by the same angle, which their squares show. */
static void detect_psk(uint8_t *changes, const float complex *z, size_t count)
{
	float complex squares = 0, turn = 1;

	for (size_t i = FLAG_PHASES; i < count; i++) {
		float complex step = z[i] * conjf(z[i - FLAG_PHASES]);

		squares += step * step;
		changes[i] = crealf(step * conjf(turn)) < 0;
		if (i % TUNING_RUN)
			continue;
		turn = squares + cabsf(squares);
		squares = squares * TUNING_MEMORY + TINY;
	}
}

static int detect_on_carrier(struct flag_search *search, const struct clip *clip, double center_hz,
			     double whistle_hz)
{
	static const struct {
		double pass_hz, stop_hz, tone_hz;
	} shapes[FXB_MODE_COUNT] = {
		[FXB_MODE_AFSK1200] = { 650, 1400, 500 },
		[FXB_MODE_AFSK300] = { 150, 300, 100 },
		[FXB_MODE_BPSK1200] = { 300, 950 },
	};
	size_t rate_hz = readings_a_second(search->mode);
	struct baseband *baseband = malloc(sizeof(*baseband));
	float complex *z = calloc(search->count + 1, sizeof(*z));
	int status = baseband && z ? 0 : -1;

	if (!status) {
		baseband_init(baseband, &(struct baseband_params){ CLIP_RATE_HZ, center_hz,
								   shapes[search->mode].pass_hz,
								   shapes[search->mode].stop_hz,
								   CLIP_RATE_HZ / rate_hz });
		baseband_run(baseband, clip->samples, clip->count, z);
		if (whistle_hz)
			notch(z, search->count, (whistle_hz - center_hz) / (double)rate_hz);
		if (search->mode == FXB_MODE_BPSK1200)
			detect_psk(search->changes, z, search->count);
		else
			detect_fsk(search->changes, z, search->count,
				   (float)(2 * M_PI * shapes[search->mode].tone_hz / rate_hz));
	}
	free(baseband);
	free(z);
	return status;
}

/* The clip has little more than a sample a bit, so the readings are interpolated. */
static void detect_levels(struct flag_search *search, const struct clip *clip)
{
	float taps[SPAN * UPSAMPLING + 1], dc = 0;

	fir_lowpass(taps, ARRAY_SIZE(taps), CLIP_RATE_HZ / 2.0, FXB_CLOCK_HZ);
	for (size_t i = SPAN; i < clip->count; i++) {
		float sums[UPSAMPLING] = { 0 };

		dc += (clip->samples[i] * CLIP_RATE_HZ / FXB_CLOCK_HZ - dc) / DC_SAMPLES;
		for (size_t k = 0; k < SPAN; k++) {
			for (size_t phase = 0; phase < UPSAMPLING; phase++)
				sums[phase] += clip->samples[i - k] * taps[k * UPSAMPLING + phase];
		}
		for (size_t phase = 0; phase < UPSAMPLING; phase++)
			search->changes[i * UPSAMPLING + phase] = sums[phase] > dc;
	}
	note_changes(search->changes, search->count);
}

int flag_search_init(struct flag_search *search, const struct clip *clip, enum fxb_mode mode,
		     double center_hz, double whistle_hz)
{
	*search = (struct flag_search){
		.mode = mode,
		.count = (size_t)((uint64_t)clip->count * readings_a_second(mode) / CLIP_RATE_HZ),
	};
	search->changes = calloc(search->count + 1, sizeof(*search->changes));
	if (!search->changes)
		return -1;
	if (mode != FXB_MODE_G3RUH9600)
		return detect_on_carrier(search, clip, center_hz, whistle_hz);
	detect_levels(search, clip);
	return 0;
}

void flag_search_free(struct flag_search *search)
{
	free(search->changes);
}

bool flag_search_next(struct flag_search *search, struct flag_run *run)
{
	bool may_be_plain = search->mode != FXB_MODE_G3RUH9600;
	bool may_be_scrambled = !may_be_plain || search->mode == FXB_MODE_BPSK1200;
	size_t phase = search->at % FLAG_PHASES;

	for (size_t at = search->at; at < search->count; at++) {
		uint64_t plain = search->latest[phase] << 1 | search->changes[at];
		uint64_t errors = plain ^ plain >> 12 ^ plain >> 17 ^ FLAGS;

		search->latest[phase] = plain;
		phase = phase + 1 < FLAG_PHASES ? phase + 1 : 0;
		if (!(may_be_plain && !((plain ^ FLAGS) & RUN_MASK)) &&
		    !(may_be_scrambled && !(errors & RUN_MASK)))
			continue;
		search->at = at + 1;
		run->at = (size_t)((uint64_t)at * CLIP_RATE_HZ / readings_a_second(search->mode));
		run->certain = may_be_scrambled && !(errors & LONG_RUN_MASK) &&
			       __builtin_popcountll((plain ^ plain >> 8) & LONG_RUN_MASK) >=
				       FEWEST_SURPRISES;
		return true;
	}
	search->at = search->count;
	return false;
}
