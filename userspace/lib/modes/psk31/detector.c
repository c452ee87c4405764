// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A matched filter, with timing from the beat in its output power. PSK31's
 * pulses overlap, so a Viterbi search weighs whole sequences of symbols. Each
 * survivor carries its own estimate of the carrier, whose memory is chosen by
 * which has lately predicted best: long on a steady path, where detection is
 * all but coherent, and short on a fluttering one, where it is differential.
 */
#include "modes/psk31/detector.h"

#include <math.h>
#include <string.h>

#define POWER_WEIGHT (1.0F / (4 * PSK_SYMBOL_TICKS))
#define HIGHEST_PEAK 3 /* over the recent power */
#define LEVEL_WEIGHT (1.0F / 24)
#define FORESIGHT_WEIGHT (1.0F / 96)
#define TINY 1e-15F /* keeps silence from dividing by zero, or fading into slow denormals */

/* The clock's memory, in symbols: long against noise, short to follow a sender who is off speed. */
#define WEAK_MEMORY 72
#define STRONG_MEMORY 36
#define CLOCK_REACH 14 /* in steps of 0.1% */
#define WEAK_DOUBT 0.5F /* or noise would lead a weak signal's clock astray */
#define STRONG_SNR 1.25 /* as psk_detector_snr() has it: -10 dB in 3 kHz */

static const struct symbol_clock_params timing = { PSK_SYMBOL_TICKS, CLOCK_REACH,
						   .memory = WEAK_MEMORY, .ahead = 16,
						   .doubt = WEAK_DOUBT };
static const float memories[PSK_MEMORIES] = { 0.2F, 0.6F, 0.85F };

void psk_detector_init(struct psk_detector *detector)
{
	memset(detector, 0, sizeof(*detector));
	symbol_clock_init(&detector->clock, timing);
	for (int i = 0; i < PSK_PULSE_TICKS; i++)
		detector->pulse[i] = (1 - cosf(2 * M_PI * i / PSK_PULSE_TICKS)) / PSK_PULSE_TICKS;
}

static void filter(struct psk_detector *detector, float complex sample)
{
	unsigned int now = (unsigned int)++detector->ticks;
	float complex *latest = detector->samples + now % PSK_PULSE_TICKS + PSK_PULSE_TICKS;
	float complex sum = TINY;
	float power;

	latest[0] = latest[-PSK_PULSE_TICKS] = sample;
	for (int i = 0; i < PSK_PULSE_TICKS; i++)
		sum += detector->pulse[i] * latest[-i];
	detector->filtered[now % PSK_FILTERED_RING] = sum;

	power = power_of(sum);
	detector->recent_power += POWER_WEIGHT * (power - detector->recent_power);
	/* Or the first symbols of a station would outweigh all that follow. */
	detector->recent_power = MAX(detector->recent_power, power / HIGHEST_PEAK);
	symbol_clock_put(&detector->clock, power / detector->recent_power);
}

static float complex symbol_at(const struct psk_detector *detector, double time)
{
	uint64_t before = (uint64_t)time;
	float part = (float)(time - (double)before);

	return (1 - part) * detector->filtered[before % PSK_FILTERED_RING] +
	       part * detector->filtered[(before + 1) % PSK_FILTERED_RING];
}

/* The cosine of the angle between them. */
static float alignment(float complex a, float complex b)
{
	return crealf(a * conjf(b)) / (size_of(a) * size_of(b) + TINY * TINY);
}

static float choose_memory(struct psk_detector *detector, float complex symbol)
{
	float complex square = symbol * symbol / (size_of(symbol) + TINY);
	int best = 0;

	for (int i = 0; i < PSK_MEMORIES; i++) {
		float *foresight = &detector->foresight[i];

		*foresight +=
			FORESIGHT_WEIGHT * (alignment(square, detector->squares[i]) - *foresight);
		detector->squares[i] = memories[i] * detector->squares[i] + square;
		if (*foresight > detector->foresight[best])
			best = i;
	}
	return memories[best];
}

static void extend(const struct psk_detector *detector, struct psk_survivor *path, bool bit,
		   float complex symbol, float memory)
{
	float sign = bit ? 1 : -1;
	float along = size_of(symbol) * alignment(symbol, path->reference);

	path->score += sign * (along - PSK_OVERLAP * detector->present);
	path->reference = sign * memory * path->reference + symbol;
	path->bits = path->bits << 1 | bit;
}

/* A state is the last three bits. Returns the best survivor. */
static const struct psk_survivor *search(struct psk_detector *detector, float complex symbol)
{
	struct psk_survivor next[PSK_STATES], *old = detector->survivors;
	float memory = choose_memory(detector, symbol);
	int best = 0;

	detector->present += (1 - memory) * (size_of(symbol) - detector->present);
	for (int state = 0; state < PSK_STATES; state++) {
		struct psk_survivor a = old[state / 2], b = old[(state + PSK_STATES) / 2];

		extend(detector, &a, state & 1, symbol, memory);
		extend(detector, &b, state & 1, symbol, memory);
		next[state] = a.score > b.score ? a : b;
		if (next[state].score > next[best].score)
			best = state;
	}
	for (int state = 0; state < PSK_STATES; state++) {
		old[state] = next[state];
		old[state].score -= next[best].score;
	}
	return &old[best];
}

static struct psk_bit measure(struct psk_detector *detector, float complex symbol)
{
	float cosine = alignment(symbol, detector->last_symbol), size = size_of(symbol);
	float both = power_of(symbol) + power_of(detector->last_symbol);
	float product = power_of(symbol) * (power_of(detector->last_symbol) / (both + TINY * TINY));

	/* Noise moves the phase step by an amount that the two sizes scale. */
	detector->noise +=
		LEVEL_WEIGHT * (2 * fabsf(1 - cosine * cosine) * product - detector->noise);
	detector->amplitude += LEVEL_WEIGHT * (size - detector->amplitude);
	size = fminf(size, size_of(detector->last_symbol));
	detector->last_symbol = symbol;
	return (struct psk_bit){ .symbol = symbol,
				 .purity = size > 2 * TINY ? 2 * cosine * cosine - 1 : -1,
				 .strength = size / detector->amplitude };
}

static void suit_clock(struct symbol_clock *clock, bool strong)
{
	int memory = strong ? STRONG_MEMORY : WEAK_MEMORY;

	if (memory == clock->params.memory)
		return;
	symbol_clock_set_memory(clock, memory);
	clock->params.doubt = strong ? 0 : WEAK_DOUBT;
}

bool psk_detector_put(struct psk_detector *detector, float complex sample, struct psk_bit *bit)
{
	struct psk_bit *slot = &detector->undecided[detector->symbols % PSK_DECISION_SYMBOLS];
	float complex symbol;
	double end;

	filter(detector, sample);
	end = symbol_clock_next(&detector->clock, false);
	if (!end)
		return false;

	symbol = symbol_at(detector, end);
	*bit = *slot;
	*slot = measure(detector, symbol);
	bit->value = search(detector, symbol)->bits >> PSK_DECISION_SYMBOLS & 1;
	bit->age = (double)detector->ticks - end + (PSK_DECISION_SYMBOLS + 1) * PSK_SYMBOL_TICKS;
	detector->symbols++;
	suit_clock(&detector->clock, psk_detector_snr(detector) > STRONG_SNR);
	return true;
}

double psk_detector_baud(const struct psk_detector *detector)
{
	return PSK_BAUD * symbol_clock_speed(&detector->clock);
}

double psk_detector_snr(const struct psk_detector *detector)
{
	/* A symbol's energy is spread over its own length, and its filter is matched. */
	return detector->amplitude * detector->amplitude / (detector->noise + TINY * TINY) /
	       PSK_SYMBOL_TICKS;
}
