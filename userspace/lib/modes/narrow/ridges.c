// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The peaks of short spectra are joined from frame to frame. A piece is cut
 * where it has half of its greatest amplitude, which is where the key moved,
 * however strong the tone is. The noise is measured close beside the tone,
 * where a receiver's narrow filter still passes it.
 */
#include "modes/narrow/ridges.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/power.h"
#include "dsp/statistics.h"

#define REACH_BINS ((int)(RIDGE_REACH_HZ / RIDGE_BIN_HZ))
#define LOWEST_BIN 6 /* below it lie hum and mirror images */

#define NOISE_INTERVAL 16 /* frames */
#define NOISE_SHARE 0.4
#define NOISE_QUANTILE 0.51F /* of the mean power, below which that share lies */
#define SILENCE 1e-16F

#define PEAK_OVER_NOISE 5
#define PIECE_OVER_NOISE 12
#define PEAK_OVER_MEDIAN 8 /* of its own frame, which a click fills */
#define SIDELOBE_BINS 4
#define SIDELOBE_SHARE 0.01F
#define CORE_SHARE 0.25F
#define SHORTEST_FRAMES 3
#define GREATEST_BEND_HZ 20 /* from one frame to the next */
#define FIRM_BEND_HZ 6
#define FIRM_SHARE 0.4F

struct summit {
	float hz, power;
	bool joined;
};

void ridge_finder_init(struct ridge_finder *finder, const struct fft *fft)
{
	memset(finder, 0, sizeof(*finder));
	finder->fft = fft;
	for (int i = 0; i < RIDGE_WINDOW; i++)
		finder->taper[i] = (1 - cosf(2 * M_PI * (i + 0.5) / RIDGE_WINDOW)) / RIDGE_WINDOW;
}

static void measure_noise(struct ridge_finder *finder, int middle)
{
	static const int sides[] = { -4, -3, 3, 4 };
	float values[RIDGE_NOISE_FRAMES * ARRAY_SIZE(sides)];
	size_t count = 0;

	for (int64_t i = 0; i < MIN(finder->frames / 2 + 1, RIDGE_NOISE_FRAMES); i++)
		for (size_t k = 0; k < ARRAY_SIZE(sides); k++)
			values[count++] =
				finder->spectra[i][(unsigned int)(middle + sides[k]) % RIDGE_BINS];
	finder->noise = quantile(values, count, NOISE_SHARE) / NOISE_QUANTILE;
}

/* @power has the middle of the search at 0. */
static bool stands_out(const float *power, int bin)
{
	int lower = 0;

	if (power[bin] <= power[bin - 1] || power[bin] < power[bin + 1])
		return false;
	for (int k = -SIDELOBE_BINS; k <= SIDELOBE_BINS; k++)
		if (power[bin] < SIDELOBE_SHARE * power[bin + k])
			return false;
	for (int k = -REACH_BINS; k <= REACH_BINS; k++)
		lower += power[k] * PEAK_OVER_MEDIAN < power[bin];
	return lower > REACH_BINS;
}

static size_t find_summits(struct ridge_finder *finder, const float complex *window, int middle,
			   struct summit summits[RIDGE_BINS])
{
	float spectrum[RIDGE_BINS], twice[2 * RIDGE_BINS];
	const float *power = twice + (middle + RIDGE_BINS / 2) % RIDGE_BINS + RIDGE_BINS / 2;
	size_t count = 0;

	for (int i = 0; i < RIDGE_WINDOW; i++)
		finder->fft->samples[i] = window[i] * finder->taper[i];
	fft_forward(finder->fft);
	for (int i = 0; i < RIDGE_BINS; i++)
		spectrum[i] = power_of(finder->fft->bins[i]) + SILENCE;
	memcpy(twice, spectrum, sizeof(spectrum));
	memcpy(twice + RIDGE_BINS, spectrum, sizeof(spectrum));
	memcpy(finder->spectra[finder->frames / 2 % RIDGE_NOISE_FRAMES], spectrum,
	       sizeof(spectrum));
	if (finder->frames % NOISE_INTERVAL == 0 || finder->frames < NOISE_INTERVAL)
		measure_noise(finder, middle);

	for (int bin = MAX(-REACH_BINS, LOWEST_BIN - middle); bin <= REACH_BINS; bin++) {
		double offset;

		if (power[bin] < PEAK_OVER_NOISE * finder->noise || !stands_out(power, bin))
			continue;
		offset = peak_offset(logf(power[bin - 1]), logf(power[bin]), logf(power[bin + 1]));
		summits[count++] = (struct summit){ (float)((middle + bin + offset) * RIDGE_BIN_HZ),
						    power[bin] };
	}
	return count;
}

static int length_of(const struct ridge *ridge)
{
	return (int)(ridge->end - ridge->start);
}

static void extend(struct ridge *ridge, struct summit *summit)
{
	ridge->course_hz[length_of(ridge)] = summit->hz;
	ridge->powers[length_of(ridge)] = summit->power;
	ridge->power = MAX(ridge->power, summit->power);
	ridge->end++;
	summit->joined = true;
}

static struct summit *next_summit(const struct ridge *ridge, struct summit *summits, size_t count)
{
	float hz = ridge->course_hz[length_of(ridge) - 1];

	for (struct summit *summit = summits; summit < summits + count; summit++)
		if (!summit->joined && fabsf(summit->hz - hz) < GREATEST_BEND_HZ &&
		    summit->power >= CORE_SHARE * ridge->power)
			return summit;
	return NULL;
}

/* Evens out the beat with a close neighbour. */
static float smoothed_hz(const struct ridge *open, int frame)
{
	float sum = 0, moment = 0;

	for (int i = MAX(frame - 1, 0); i <= MIN(frame + 1, length_of(open) - 1); i++) {
		float weight = open->powers[i] * (i == frame ? 2 : 1);

		sum += weight;
		moment += weight * open->course_hz[i];
	}
	return moment / sum;
}

/* Where two tones meet, the peak jumps about between them. */
static bool is_firm(const struct ridge *open, int frame)
{
	return open->powers[frame] > FIRM_SHARE * open->power && frame &&
	       fabsf(open->course_hz[frame] - open->course_hz[frame - 1]) < FIRM_BEND_HZ;
}

/* Leaves off its faint beginning. False if what remains may be noise. */
static bool finish(const struct ridge *open, float noise, struct ridge *piece)
{
	float sum = 0, moment = 0, low_hz = INFINITY, high_hz = 0;
	int faint = 0;

	while (open->powers[faint] < CORE_SHARE * open->power)
		faint++;
	if (length_of(open) - faint < SHORTEST_FRAMES || open->power < PIECE_OVER_NOISE * noise)
		return false;

	*piece = (struct ridge){ open->start + faint, open->end,
				 faint ? open->start + faint : open->began, open->power,
				 open->power / noise };
	for (int i = faint; i < length_of(open); i++) {
		float hz = open->course_hz[i], power = open->powers[i];

		piece->course_hz[i - faint] = smoothed_hz(open, i);
		piece->powers[i - faint] = power;
		sum += power;
		moment += power * hz;
		if (is_firm(open, i)) {
			low_hz = MIN(low_hz, hz);
			high_hz = MAX(high_hz, hz);
		}
	}
	piece->hz = moment / sum;
	piece->low_hz = MIN(low_hz, piece->hz);
	piece->high_hz = MAX(high_hz, piece->hz);
	return true;
}

size_t ridge_finder_put(struct ridge_finder *finder, const float complex window[RIDGE_WINDOW],
			double around_hz, struct ridge ended[RIDGES_AT_ONCE])
{
	struct summit summits[RIDGE_BINS];
	size_t found =
		find_summits(finder, window, (int)lround(fabs(around_hz) / RIDGE_BIN_HZ), summits);
	int64_t now = finder->frames++;
	size_t count = 0;

	for (size_t i = finder->open_count; i--;) {
		struct ridge *ridge = &finder->open[i];
		struct summit *next = next_summit(ridge, summits, found);

		if (!next || length_of(ridge) == RIDGE_FRAMES) {
			count += finish(ridge, finder->noise, &ended[count]);
			ridge->start = now;
			ridge->power = 0;
		}
		if (next)
			extend(ridge, next);
		else
			*ridge = finder->open[--finder->open_count];
	}
	for (size_t i = 0; i < found && finder->open_count < RIDGES_AT_ONCE; i++) {
		if (summits[i].joined)
			continue;
		finder->open[finder->open_count] = (struct ridge){ now, now, now };
		extend(&finder->open[finder->open_count++], &summits[i]);
	}
	return count;
}
