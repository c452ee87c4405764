/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Integer oscillators. A phase is a uint32_t that wraps once a turn; values are Q15. */
#ifndef FXB_CORE_MATH_SINE_H
#define FXB_CORE_MATH_SINE_H

#include <stdint.h>

#define FXB_QUARTER_TURN 0x40000000U
#define FXB_HALF_TURN 0x80000000U
#define FXB_SINE_STEPS 256

/* A turn and a quarter, so that a cosine needs no wrapping. */
extern const int16_t fxb_sine_table[FXB_SINE_STEPS + FXB_SINE_STEPS / 4];

/* Interpolated, for transmitters: errors are 75 dB down. */
static inline int32_t fxb_sin(uint32_t phase)
{
	const int16_t *entry = &fxb_sine_table[phase >> 24];

	return entry[0] + (((entry[1] - entry[0]) * (int32_t)((phase >> 8) & 0xffff)) >> 16);
}

static inline int32_t fxb_cos(uint32_t phase)
{
	return fxb_sin(phase + FXB_QUARTER_TURN);
}

/* One look-up, for mixers: spurs are 48 dB down, and the phase lags by half a step. */
static inline int32_t fxb_sin_coarse(uint32_t phase)
{
	return fxb_sine_table[phase >> 24];
}

static inline int32_t fxb_cos_coarse(uint32_t phase)
{
	return fxb_sine_table[(phase >> 24) + FXB_SINE_STEPS / 4];
}

/* The parts of @re + j @im, each under 2^15, along @phase and a quarter turn ahead of it. */
static inline int32_t fxb_along(int32_t re, int32_t im, uint32_t phase)
{
	return (re * fxb_cos_coarse(phase) + im * fxb_sin_coarse(phase)) >> 15;
}

static inline int32_t fxb_across(int32_t re, int32_t im, uint32_t phase)
{
	return (im * fxb_cos_coarse(phase) - re * fxb_sin_coarse(phase)) >> 15;
}

/* What to add to a phase each sample. It divides; @rate_hz must be under 65536. */
uint32_t fxb_phase_step(int32_t hz, uint32_t rate_hz);

/* The angle of @x + j @y as a signed phase, to 0.1 degree. */
int32_t fxb_atan2(int32_t y, int32_t x);

#endif
