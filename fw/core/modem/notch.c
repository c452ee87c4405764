// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A sine is subtracted, and what is left at its frequency corrects its size,
 * phase and frequency. The gains are those of a least-squares fit to all the
 * turns so far, so it pulls in at once and then narrows to a few hertz, which
 * a signal underneath hardly feels. It widens again while the remainder leans
 * one way, as when the line drifts. A sine that outlived its line would itself
 * be a whistle, so each turn also weighs whether the line is still there.
 */
#include "core/modem/notch.h"

#include "core/math/filter.h"
#include "core/math/sine.h"

#define WAVE_BITS 10
#define WAVE_TOLERANCE (UINT32_MAX / FXB_CLOCK_HZ / 2) /* half a hertz */
#define SUM_TO_SIZE (16 * 2 * (1 << (15 - WAVE_BITS)) / 8) /* over an eighth of the samples */
#define MAX_SIZE (16 * INT16_MAX)

/* In turns. */
#define PULL_IN 2
#define SHORTEST_MEMORY 5
#define LONGEST_MEMORY 64
#define AVERAGED 8
#define MOST_TURNS 4096

#define GONE_ODDS 6
#define MOST_ODDS 8

static void make_wave(struct fxb_notch *notch)
{
	const int32_t half = 1 << (14 - WAVE_BITS);

	notch->wave_step = notch->step;
	for (uint32_t i = 0; i < FXB_RX_BLOCK; i++) {
		notch->wave[0][i] =
			(int16_t)((fxb_cos(i * notch->step) + half) >> (15 - WAVE_BITS));
		notch->wave[1][i] =
			(int16_t)((fxb_sin(i * notch->step) + half) >> (15 - WAVE_BITS));
	}
}

void fxb_notch_start(struct fxb_notch *notch, uint32_t step, uint32_t blocks)
{
	*notch = (struct fxb_notch){ .blocks = blocks, .step = step };
	make_wave(notch);
}

/* A click fits neither case, and so counts for little. */
static void weigh_absence(struct fxb_notch *notch, struct fxb_iq left)
{
	int32_t if_there = fxb_magnitude(left.i, left.q);
	int32_t if_gone = fxb_magnitude(left.i + notch->size, left.q);
	int32_t unit = notch->spread + fxb_min(if_there, if_gone) / 2 + 1;

	if_there = fxb_min(4 * if_there / unit, 64);
	if_gone = fxb_min(4 * if_gone / unit, 64);
	notch->absence += (if_there * if_there - if_gone * if_gone) / 16;
	notch->absence = fxb_clamp(notch->absence, 0, MOST_ODDS);
	notch->absent_turns = notch->absence >= GONE_ODDS ? notch->absent_turns + 1 : 0;
}

static void choose_memory(struct fxb_notch *notch, struct fxb_iq left)
{
	int32_t averaged = fxb_min((int32_t)notch->turns - PULL_IN, AVERAGED);

	notch->spread += (fxb_magnitude(left.i, left.q) - notch->spread) / averaged;
	notch->bias.i += (left.i - notch->bias.i) / AVERAGED;
	notch->bias.q += (left.q - notch->bias.q) / AVERAGED;
	if (16 * fxb_magnitude(notch->bias.i, notch->bias.q) > 9 * notch->spread)
		notch->memory = fxb_max(notch->memory * 7 / 8, SHORTEST_MEMORY);
	else
		notch->memory = fxb_min(notch->memory + 1, LONGEST_MEMORY);
}

/* The error is that of the middle of the turn, and is carried on to its end. */
static void steer(struct fxb_notch *notch, int32_t error)
{
	int32_t share = error / (notch->memory * (notch->memory + 1));

	notch->phase += (uint32_t)share * (4 * (uint32_t)notch->memory + 1);
	notch->step += (uint32_t)(share / (int32_t)(notch->blocks * FXB_RX_BLOCK) * 6);
	if (notch->step - notch->wave_step + WAVE_TOLERANCE > 2 * WAVE_TOLERANCE)
		make_wave(notch);
}

static void pull_in(struct fxb_notch *notch, struct fxb_iq left)
{
	int32_t error = fxb_atan2(left.q, left.i + notch->size);

	notch->size = fxb_magnitude(left.i + notch->size, left.q);
	if (notch->memory++)
		steer(notch, error);
	else
		notch->phase += (uint32_t)error;
}

static void follow(struct fxb_notch *notch, struct fxb_iq left)
{
	if (notch->turns > FXB_NOTCH_SETTLED)
		weigh_absence(notch, left);
	if (notch->absent_turns)
		return;
	choose_memory(notch, left);
	steer(notch, fxb_atan2(left.q, notch->size));
	notch->size += 2 * left.i / (notch->memory + 1);
}

static void end_turn(struct fxb_notch *notch)
{
	int32_t eighths = (int32_t)notch->blocks * FXB_RX_BLOCK / 8;
	struct fxb_iq left = { notch->sum.i * SUM_TO_SIZE / eighths,
			       notch->sum.q * SUM_TO_SIZE / eighths };

	notch->sum = (struct fxb_iq){ 0, 0 };
	notch->block = 0;
	notch->turns += notch->turns < MOST_TURNS;
	if (notch->turns <= PULL_IN)
		pull_in(notch, left);
	else
		follow(notch, left);
	notch->size = fxb_clamp(notch->size, 0, MAX_SIZE);
}

bool fxb_notch_run(struct fxb_notch *notch, const int16_t in[FXB_RX_BLOCK],
		   int16_t out[FXB_RX_BLOCK])
{
	int32_t cos = fxb_cos(notch->phase), sin = fxb_sin(notch->phase), re, im;
	int16_t along = (int16_t)(((notch->size + 8) >> 4) * cos >> 15);
	int16_t across = (int16_t)(((notch->size + 8) >> 4) * sin >> 15);
	int16_t left[FXB_RX_BLOCK];

	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++) {
		int32_t line = along * notch->wave[0][i] - across * notch->wave[1][i];

		left[i] = fxb_saturate(in[i] - ((line + (1 << (WAVE_BITS - 1))) >> WAVE_BITS));
	}
	__builtin_memmove(out, notch->absent_turns ? in : left, sizeof(left));

	re = (fxb_dot(notch->wave[0], left, FXB_RX_BLOCK) + (1 << 14)) >> 15;
	im = -((fxb_dot(notch->wave[1], left, FXB_RX_BLOCK) + (1 << 14)) >> 15);
	notch->sum.i += (re * cos + im * sin + (1 << 14)) >> 15;
	notch->sum.q += (im * cos - re * sin + (1 << 14)) >> 15;
	notch->phase += notch->step * FXB_RX_BLOCK;
	if (++notch->block < notch->blocks)
		return false;
	end_turn(notch);
	return true;
}
