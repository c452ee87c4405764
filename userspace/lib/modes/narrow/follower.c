// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The samples wait until the marks in them have been found and judged. The
 * mixer then takes the course of each of our station's marks, but only while
 * they stray by more than noise would explain. So a weak or steady tone is left
 * to the slower AFC behind it, and loses nothing.
 */
#include "modes/narrow/follower.h"

#include <math.h>
#include <string.h>

#include "dsp/fir.h"

#define DECIMATION (RIDGE_RATE_HZ / NARROW_RATE_HZ)
#define AIMS (FOLLOWER_RING / RIDGE_HOP)
#define LEAD 3 /* frames before a mark, when the mixer goes to meet it */

#define STEADY_HZ 3.0F
#define SCATTER 150 /* Hz squared: the variance of a frame's tone, at an SNR of 1 */
#define LEAST_SCATTER 0.5F
#define ALIKE_FRAMES 3 /* that overlap so far as to count as one */
#define NOISE_MARGIN 2.5F
#define SURE_DEVIATIONS 3
#define CLEAR_SNR 25
#define RESTLESS_TIME FRAMES_IN(2)
#define RETURN_TIME FRAMES_IN(5)

_Static_assert(PURSUIT_LOOKAHEAD + 4 * RIDGE_FRAMES < AIMS, "the ring outlasts any doubt");

struct shape {
	float hz; /* the mean */
	float doubt_hz; /* its deviation */
	float bend; /* the variance about it that is not from noise */
};

static void set_mixer(struct follower *follower, double hz)
{
	follower->mixer_hz = hz;
	follower->turn = cexp(-2 * M_PI * I * hz / RIDGE_RATE_HZ);
	follower->oscillator /= cabs(follower->oscillator);
}

static void move_mixer(struct follower *follower, double by_hz)
{
	follower->moved_hz += by_hz;
	set_mixer(follower, follower->mixer_hz + by_hz);
}

void follower_init(struct follower *follower, const struct fft *fft, double hz, double cutoff_hz)
{
	memset(follower, 0, sizeof(*follower));
	ridge_finder_init(&follower->finder, fft);
	follower->pursuit.home_hz = hz;
	follower->oscillator = 1;
	set_mixer(follower, hz);
	fir_lowpass(follower->taps, FOLLOWER_TAPS, cutoff_hz, RIDGE_RATE_HZ);
}

/* The frame that is centred on the next sample to be mixed. */
static int64_t mixing_frame(const struct follower *follower)
{
	return (follower->read + (RIDGE_WINDOW - RIDGE_HOP) / 2) / RIDGE_HOP;
}

double follower_ahead_hz(const struct follower *follower)
{
	if (follower->aimed_until > mixing_frame(follower))
		return follower->aim_hz;
	return follower->mixer_hz + follower->offset_hz;
}

/* Of one frame's tone, in Hz squared. At the edge of a mark, half of the window is empty. */
static float variance_at(const struct ridge *ridge, int64_t frame)
{
	float share = ridge->powers[frame] / ridge->power;

	return (SCATTER / ridge->snr + LEAST_SCATTER) / (share * share * share);
}

static struct shape shape_of(const struct ridge *ridge)
{
	int64_t frames = ridge->end - ridge->start;
	float weight = 0, moment = 0, squares = 0, mean;

	for (int64_t i = 0; i < frames; i++) {
		float error_hz = ridge->course_hz[i] - ridge->hz, trust = 1 / variance_at(ridge, i);

		weight += trust;
		moment += trust * error_hz;
		squares += trust * error_hz * error_hz;
	}
	mean = moment / weight;
	return (struct shape){ ridge->hz + mean, sqrtf(ALIKE_FRAMES / weight),
			       MAX((squares - NOISE_MARGIN * (float)frames) / weight - mean * mean,
				   0) };
}

static bool strays(const struct shape *shape, double from_hz)
{
	return shape->bend > STEADY_HZ * STEADY_HZ ||
	       fabs(shape->hz - from_hz) > STEADY_HZ + SURE_DEVIATIONS * shape->doubt_hz;
}

/* Each frame is believed as far as the mark is bent by more than the noise in that frame. */
static void steer(struct follower *follower, const struct ridge *ridge)
{
	int64_t first = MAX(ridge->start - LEAD, MIN(follower->aimed_until, ridge->start));
	struct shape shape = shape_of(ridge);

	if (ridge->snr > CLEAR_SNR && strays(&shape, follower_ahead_hz(follower)))
		follower->restless_until = ridge->end + RESTLESS_TIME;
	if (ridge->start >= follower->restless_until)
		return;
	for (int64_t frame = MAX(first, mixing_frame(follower)); frame < ridge->end; frame++) {
		int64_t i = MAX(frame - ridge->start, 0);
		float belief = shape.bend / (shape.bend + variance_at(ridge, i));

		follower->aim_hz = shape.hz + belief * (ridge->course_hz[i] - shape.hz);
		follower->aims_hz[frame % AIMS] = (float)follower->aim_hz;
	}
	follower->aimed_until = ridge->end;
}

static void judge_queue(struct follower *follower)
{
	while (follower->queued) {
		bool full = follower->queued + RIDGES_AT_ONCE > FOLLOWER_QUEUE;
		enum ridge_owner owner =
			pursuit_judge(&follower->pursuit, follower->queue, follower->queued,
				      follower->finder.frames, follower_ahead_hz(follower));

		if (owner == RIDGE_IN_DOUBT && !full)
			return;
		if (owner == RIDGE_LEAP)
			follower->restless_until = follower->queue->end + RESTLESS_TIME;
		if (owner == RIDGE_OURS || owner == RIDGE_LEAP)
			steer(follower, follower->queue);
		memmove(follower->queue, follower->queue + 1,
			--follower->queued * sizeof(*follower->queue));
	}
}

void follower_put(struct follower *follower, float complex sample)
{
	size_t place = (size_t)(follower->written++ % FOLLOWER_RING);

	follower->samples[place] = sample;
	if (place < RIDGE_WINDOW)
		follower->samples[FOLLOWER_RING + place] = sample;
	if (follower->written % RIDGE_HOP)
		return;
	follower->queued += ridge_finder_put(
		&follower->finder,
		follower->samples + (place + 1 + FOLLOWER_RING - RIDGE_WINDOW) % FOLLOWER_RING,
		follower_ahead_hz(follower), follower->queue + follower->queued);
	judge_queue(follower);
}

static void aim(struct follower *follower, int64_t frame)
{
	float *aim_hz = &follower->aims_hz[frame % AIMS];

	if (*aim_hz)
		move_mixer(follower, *aim_hz - follower->offset_hz - follower->mixer_hz);
	else if (follower->moved_hz &&
		 frame - MAX(follower->kept_at, follower->pursuit.last.end) > RETURN_TIME)
		move_mixer(follower, -follower->moved_hz);
	*aim_hz = 0;
}

static void keep_mixed(struct follower *follower, size_t place, float complex mixed)
{
	follower->mixed[0][place] = follower->mixed[0][place + FOLLOWER_TAPS] = crealf(mixed);
	follower->mixed[1][place] = follower->mixed[1][place + FOLLOWER_TAPS] = cimagf(mixed);
}

bool follower_take(struct follower *follower, float complex *tick)
{
	int64_t judged = follower->queued ? follower->queue->end : follower->finder.frames;
	size_t place = 0;

	if (mixing_frame(follower) + LEAD + RIDGE_FRAMES + 1 >= judged)
		return false;
	aim(follower, mixing_frame(follower));
	for (int i = 0; i < DECIMATION; i++) {
		float complex mixed = follower->samples[follower->read % FOLLOWER_RING] *
				      (float complex)follower->oscillator;

		place = (size_t)(follower->read++ % FOLLOWER_TAPS);
		keep_mixed(follower, place, mixed);
		follower->oscillator *= follower->turn;
	}
	*tick = fir_dot(follower->taps, follower->mixed[0] + place + 1, FOLLOWER_TAPS) +
		I * fir_dot(follower->taps, follower->mixed[1] + place + 1, FOLLOWER_TAPS);
	return true;
}

/* As if the mixer had always been @hz higher, but with the same phase for the latest tick. */
static void shift_filter(struct follower *follower, double hz)
{
	double step = 2 * M_PI * hz / RIDGE_RATE_HZ;

	for (int age = 0; age < FOLLOWER_TAPS; age++) {
		size_t place = (size_t)(follower->read + FOLLOWER_TAPS - 1 - age) % FOLLOWER_TAPS;
		float complex mixed = follower->mixed[0][place] + I * follower->mixed[1][place];

		keep_mixed(follower, place,
			   mixed * cexpf(I * (float)(step * (age - FOLLOWER_DELAY))));
	}
	follower->oscillator *= cexp(-I * step * (FOLLOWER_DELAY + 1));
}

void follower_keep(struct follower *follower, double hz)
{
	follower->kept_at = mixing_frame(follower);
	if (!hz)
		return;
	shift_filter(follower, hz);
	set_mixer(follower, follower->mixer_hz + hz);
	follower->offset_hz -= hz;
}
