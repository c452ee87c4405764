// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * I and Q have the same power and nothing in common at any one instant; or, for FM
 * at the very centre, they keep to a circle. The two channels of a sound recording
 * are alike, or else differ in level; or they hold two radios' hiss, which fills little
 * of the band, as a strong signal in IQ does, but turns neither way.
 */
#include "io/feed.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define WINDOW 4096 /* frames */
#define MAX_WINDOWS 256
#define DECISIVE 32 /* votes */
#define AGAINST 3 /* votes that a window unlike IQ costs */
#define QUIET 1e-7 /* dither lies below this power */
#define BALANCE 1.4
#define MAX_CORRELATION 0.2
#define CIRCLE 1.25 /* the fourth moment of the envelope: 1 for FM, 1.5 for a tone */
#define NOISY 1.7 /* the same: 2 for noise */
#define NARROW_STEP 1.0 /* the power of a step from one frame to the next: white noise has 2 */
#define LEAST_TURNING 0.1 /* 1 for a tone off the centre, and near 0 for hiss */

enum iq_format iq_format_of_name(const char *path)
{
	static const struct {
		const char *ending;
		enum iq_format format;
	} names[] = {
		{ ".cu8", IQ_CU8 },    { ".cs16", IQ_CS16 },   { ".cf32", IQ_CF32 },
		{ ".cfile", IQ_CF32 }, { "_fc.raw", IQ_CF32 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (strlen(path) >= strlen(names[i].ending) &&
		    !strcasecmp(path + strlen(path) - strlen(names[i].ending), names[i].ending))
			return names[i].format;
	return IQ_FORMAT_UNKNOWN;
}

static bool is_audio_hiss(const float *pairs, size_t count, double energy)
{
	double steps = 0, turn = 0;

	for (const float *now = pairs + 2; now < pairs + 2 * count; now += 2) {
		double di = now[0] - now[-2], dq = now[1] - now[-1];

		steps += di * di + dq * dq;
		turn += now[0] * dq - now[1] * di;
	}
	return steps < NARROW_STEP * energy && turn * turn < LEAST_TURNING * steps * energy;
}

static int vote(const float *pairs, size_t count)
{
	double sum_i = 0, sum_q = 0, ii = 0, qq = 0, iq = 0, fourth = 0, n = (double)count;
	bool circle, noisy;

	for (size_t k = 0; k < count; k++) {
		double i = pairs[2 * k], q = pairs[2 * k + 1];

		sum_i += i;
		sum_q += q;
		ii += i * i;
		qq += q * q;
		iq += i * q;
		fourth += (i * i + q * q) * (i * i + q * q);
	}
	circle = n * fourth < CIRCLE * (ii + qq) * (ii + qq);
	noisy = n * fourth > NOISY * (ii + qq) * (ii + qq);
	ii -= sum_i * sum_i / n;
	qq -= sum_q * sum_q / n;
	iq -= sum_i * sum_q / n;

	if (ii + qq < QUIET * n)
		return 0;
	if (circle && iq * iq < ii * qq / 2 && MIN(ii, qq) > MAX(ii, qq) / 10)
		return 1;
	if (ii >= BALANCE * qq || qq >= BALANCE * ii || fabs(iq) >= MAX_CORRELATION * (ii + qq) / 2)
		return -AGAINST;
	return noisy && is_audio_hiss(pairs, count, ii + qq) ? -1 : 1;
}

bool iq_signs_in(struct feed *feed)
{
	float pairs[2 * WINDOW];
	struct error ignored;
	int votes = 0;

	for (int i = 0; i < MAX_WINDOWS && votes > -DECISIVE; i++) {
		ssize_t count = feed->read(feed, pairs, WINDOW, -1, &ignored);

		if (count < 0)
			break;
		if (count > WINDOW / 2)
			votes += vote(pairs, (size_t)count);
	}
	return votes > 0;
}
