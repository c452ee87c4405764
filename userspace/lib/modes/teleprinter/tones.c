// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The signal is cut out of the audio, and each tone is mixed to 0 Hz and
 * summed without end. The difference between sums a bit apart is the matched
 * filter; reading them between samples makes a bit BIT_TICKS long at any speed.
 *
 * AFC needs no bit clock. Of each bit's worth of ticks it takes the one where a
 * tone stands out most, and sees how far that tone turns in half a bit. The turn
 * in a quarter of a bit shows what lies further off: a caller, or a neighbour.
 *
 * It is not dsp/line_tracker.h's, since a keyed pair of tones has no steady line.
 */
#include "modes/teleprinter/tones.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

/* The filter's edges, beyond either tone, and its output rate. */
#define PASS_BAUDS 1.25
#define STOP_BAUDS 4.25
#define RATE_BAUDS 8
#define RATE_SHIFTS 4

#define BLOCK 256
#define HALF_BIT (BIT_TICKS / 2)
#define QUARTER_BIT (BIT_TICKS / 4)
#define MEAN_BITS 32.0f
#define PEAK_KEEP 0.99f /* each bit */
#define SNR_BANDWIDTH_HZ 3000
#define LOWEST_SNR_DB (-20)

#define AFC_RANGE_HZ 60 /* on a signal that an operator tuned */
#define AFC_SEARCH_RANGE_HZ 250
#define AFC_BITS 32 /* its time constant */
#define AFC_STEP_HZ 0.25
#define AFC_CLEAR 13.0f /* signal over noise; the pick of pure noise gives about 8 */
#define AFC_FAR_BAUDS 0.5
#define AFC_NEAR_BITS 16.0f /* the memory of whether a tone is less than the speed off */
#define AFC_SIGMAS 4.0f
#define AFC_HOLD_S 20

void tones_set_afc(struct tones *tones, const struct text_tuning *tuning)
{
	tones->afc.on = tuning->afc;
	tones->afc.nominal_hz = tuning->center_hz;
	tones->afc.range_hz = tuning->search ? AFC_SEARCH_RANGE_HZ : AFC_RANGE_HZ;
	tones->afc.range_hz = MAX(tones->afc.range_hz, tones->afc.least_range_hz);
}

/* Past 0 Hz or half the sample rate lies the signal's mirror image, which must be kept out. */
static void start_filter(struct tones *tones, double center_hz)
{
	double half_shift_hz = fabs(tones->to_mark_hz) / 2;
	double room_hz = MIN(center_hz, TEXT_RATE_HZ / 2.0 - center_hz);
	double skirt_hz = MAX(room_hz - half_shift_hz, LOWEST_TONE_HZ) / 2;
	double stop_hz = half_shift_hz + STOP_BAUDS * tones->baud;
	double pass_hz = half_shift_hz + PASS_BAUDS * tones->baud;

	if (stop_hz > room_hz + skirt_hz) {
		stop_hz = room_hz + skirt_hz;
		pass_hz = CLAMP(room_hz - skirt_hz, 0, pass_hz);
	}
	baseband_init(&tones->baseband, &(struct baseband_params){ TEXT_RATE_HZ, center_hz, pass_hz,
								   stop_hz, tones->decimation });
}

/* Sets the clocks and mixers as they stand after @samples of baseband. */
static void start_at(struct tones *tones, int64_t samples)
{
	double step = M_PI * tones->to_mark_hz * tones->decimation / TEXT_RATE_HZ;

	tones->now = (int64_t)((double)samples / tones->tick_length);
	tones->until_tick = (double)(tones->now + 1) * tones->tick_length - (double)samples;
	tones->mixer = cexp(I * step * ((double)samples + 0.5)) / (tones->tick_length * BIT_TICKS);
	tones->beat = cexp(I * step * tones->tick_length * (double)(2 * tones->now - BIT_TICKS));
}

void tones_init(struct tones *tones, const struct fsk_params *params)
{
	double rate_hz = MAX(RATE_BAUDS * params->baud, RATE_SHIFTS * params->shift_hz);
	double half_beats = M_PI * params->shift_hz / params->baud, mixer_step;

	memset(tones, 0, sizeof(*tones));
	tones->baud = params->baud;
	tones->to_mark_hz = params->reverse ? params->shift_hz : -params->shift_hz;
	tones->decimation = MAX((unsigned int)(TEXT_RATE_HZ / rate_hz), 1);
	start_filter(tones, params->tuning.center_hz);
	rate_hz = (double)TEXT_RATE_HZ / tones->decimation;
	tones->tick_length = rate_hz / params->baud / BIT_TICKS;

	mixer_step = M_PI * tones->to_mark_hz / rate_hz;
	tones->overlap = sin(half_beats) / half_beats * mixer_step / sin(mixer_step);
	tones->mixer_turn = cexp(I * mixer_step);
	tones->beat_turn = cexp(2 * I * mixer_step * tones->tick_length);
	start_at(tones, 0);
	tones->centers_hz[0] = tones->center_hz = tones->afc.tuned_hz = params->tuning.center_hz;
	tones_set_afc(tones, &params->tuning);
}

/* Early enough for the filters to fill again. */
int64_t tones_rewind_sample(const struct tones *tones, int64_t tick)
{
	int64_t samples = (int64_t)((double)(tick - TONES_SUMS) * tones->tick_length) -
			  (int64_t)(tones->baseband.length / tones->decimation);

	return MAX(samples, 0) * tones->decimation;
}

void tones_retune(struct tones *tones, double center_hz)
{
	const struct afc *afc = &tones->afc;

	baseband_tune(&tones->baseband, center_hz);
	tones->center_hz = center_hz;
	tones->afc = (struct afc){ afc->on, afc->nominal_hz, afc->range_hz, afc->least_range_hz,
				   center_hz };
}

/* The filter keeps its length, and so its delay, wherever it is tuned. */
void tones_rewind(struct tones *tones, int64_t tick, double center_hz)
{
	start_at(tones, tones_rewind_sample(tones, tick) / tones->decimation);
	baseband_restart(&tones->baseband);
	tones_retune(tones, center_hz);
	tones->signal = tones->noise = tones->quiet_noise = 0;
	tones->centers_hz[(tick & (TONES_HISTORY - 1)) / BIT_TICKS] = center_hz;
	tones->resumed = tick;
}

static float complex sum_before(const struct tones *tones, enum tone tone, int64_t end, int ticks)
{
	return tones->sums[end & (TONES_SUMS - 1)][tone] -
	       tones->sums[(end - ticks) & (TONES_SUMS - 1)][tone];
}

static void follow(float *mean, float value)
{
	*mean += (value + TONES_SILENCE - *mean) / MEAN_BITS;
}

/* Is a mean, given by its square, further from 0 than chance would put it? */
static bool stands_out(float squared_mean, float mean_square)
{
	return 2 * MEAN_BITS * squared_mean > AFC_SIGMAS * AFC_SIGMAS * mean_square;
}

/* Quarter-bit filters are wide enough for a tone that the matched one misses. */
static float complex quarter_turn(const struct tones *tones, enum tone tone, int64_t end, int steps)
{
	float complex turn = 0, later = sum_before(tones, tone, end, QUARTER_BIT);

	for (int step = 1; step <= steps; step++) {
		float complex earlier =
			sum_before(tones, tone, end - step * QUARTER_BIT, QUARTER_BIT);

		turn += later * conjf(earlier);
		later = earlier;
	}
	return turn;
}

/* 0 if unsure. */
static double far_error_bauds(struct tones *tones, enum tone tone)
{
	struct afc *afc = &tones->afc;
	float complex turn = quarter_turn(tones, tone, tones->now, 4);

	afc->far_turn[tone] += (turn + TONES_SILENCE - afc->far_turn[tone]) / MEAN_BITS;
	follow(&afc->far_power[tone], power_of(turn));
	if (!stands_out(power_of(afc->far_turn[tone]), afc->far_power[tone]))
		return 0;
	return 2 * cargf(afc->far_turn[tone]) / M_PI;
}

/* Both tones have to agree on a place within reach, or any carrier nearby would do. */
static double far_error_hz(struct tones *tones)
{
	double mark = far_error_bauds(tones, MARK), space = far_error_bauds(tones, SPACE);
	double error_hz = (mark + space) / 2 * tones->baud;
	double beyond_hz =
		fabs(tones->center_hz + error_hz - tones->afc.nominal_hz) - tones->afc.range_hz;

	if (MIN(fabs(mark), fabs(space)) < AFC_FAR_BAUDS || fabs(mark - space) > AFC_FAR_BAUDS ||
	    beyond_hz > AFC_FAR_BAUDS / 2 * tones->baud)
		return 0;
	return error_hz;
}

/* A neighbour that leaks through a sidelobe turns like a near tone, except in wider filters. */
static bool is_near(struct tones *tones, enum tone tone, int64_t tick)
{
	float complex *mean = &tones->afc.own_turn[tone];

	*mean += (quarter_turn(tones, tone, tick, 3) + TONES_SILENCE - *mean) / AFC_NEAR_BITS;
	return crealf(*mean) > 0;
}

/* By the bit of @tone that ends at @tick. */
static void steer(struct tones *tones, enum tone tone, int64_t tick)
{
	struct afc *afc = &tones->afc;
	float complex turn = sum_before(tones, tone, tick, HALF_BIT) *
			     conjf(sum_before(tones, tone, tick - HALF_BIT, HALF_BIT));
	float strength = is_near(tones, tone, tick) ? sqrtf(power_of(turn)) : 0, pull;
	double far_hz = far_error_hz(tones);

	follow(&afc->strength, strength);
	pull = cargf(turn) * MIN(strength / afc->strength, 2);
	follow(&afc->pull, pull);
	follow(&afc->pull_squared, pull * pull);

	if (far_hz != 0) {
		tones->center_hz += far_hz;
		afc->far_turn[MARK] = afc->far_turn[SPACE] = afc->pull = 0;
		afc->quiet_bits = 0;
	} else if (tones->signal > AFC_CLEAR * tones->noise ||
		   stands_out(afc->pull * afc->pull, afc->pull_squared)) {
		tones->center_hz += pull / M_PI * tones->baud / AFC_BITS;
		afc->quiet_bits = 0;
	} else if (++afc->quiet_bits > AFC_HOLD_S * tones->baud) {
		tones->center_hz = afc->nominal_hz;
	}
	tones->center_hz = CLAMP(tones->center_hz, afc->nominal_hz - afc->range_hz,
				 afc->nominal_hz + afc->range_hz);

	if (fabs(tones->center_hz - afc->tuned_hz) > AFC_STEP_HZ) {
		afc->tuned_hz = tones->center_hz;
		baseband_tune(&tones->baseband, tones->center_hz);
	}
}

/* It looks half a bit back, so that what follows each tick is known too. */
static int64_t clearest_tick(const struct tones *tones)
{
	int64_t last = tones->now - HALF_BIT, clearest = last;
	float most = 0;

	for (int64_t tick = last; tick > last - BIT_TICKS; tick--) {
		float balance = fabsf(tone_balance(tones_at(tones, tick)));

		if (balance > most) {
			most = balance;
			clearest = tick;
		}
	}
	return clearest;
}

static bool is_amid_run(const struct tones *tones, int64_t tick, enum tone tone)
{
	float least = tones_at(tones, tick)->level[tone] * 0.85f;

	return tones_at(tones, tick - HALF_BIT)->level[tone] > least &&
	       tones_at(tones, tick + HALF_BIT)->level[tone] > least;
}

static void follow_peaks(struct tones *tones, const struct tone_bit *one,
			 const struct tone_bit *another)
{
	float *peak = tones->peak;

	for (int tone = 0; tone < TONES; tone++)
		peak[tone] = MAX(peak[tone] * PEAK_KEEP + TONES_SILENCE,
				 MAX(one->level[tone], another->level[tone]));
	tones->threshold = tones_are_lopsided(peak) ? (peak[MARK] - peak[SPACE]) / 2 : 0;
}

static void observe_bit(struct tones *tones)
{
	int64_t tick = clearest_tick(tones), middle = tones->now - BIT_TICKS;
	const struct tone_bit *bit = tones_at(tones, tick), *plain = tones_at(tones, middle);
	enum tone tone = tone_stronger(bit);

	follow(&tones->signal, tone_power(bit, tone));
	follow(&tones->noise, tone_noise(bit, tone));
	if (is_amid_run(tones, middle, tone_stronger(plain)))
		follow(&tones->quiet_noise, tone_noise(plain, tone_stronger(plain)));

	follow_peaks(tones, bit, plain);
	if (tones->afc.on)
		steer(tones, tone, tick);
	tones->centers_hz[(tones->now & (TONES_HISTORY - 1)) / BIT_TICKS] = tones->center_hz;
}

static void add_tick(struct tones *tones)
{
	struct tone_bit *bit = &tones->bits[tones->now & (TONES_HISTORY - 1)];
	float complex mark = sum_before(tones, MARK, tones->now, BIT_TICKS);
	float complex space = sum_before(tones, SPACE, tones->now, BIT_TICKS);
	float shared;

	shared = 2 * tones->overlap * crealf(mark * conjf(space) * (float complex)tones->beat);
	bit->level[MARK] = sqrtf(power_of(mark));
	bit->level[SPACE] = sqrtf(power_of(space));
	bit->power =
		(power_of(mark) + power_of(space) - shared) / (1 - tones->overlap * tones->overlap);
	if (tones->now % BIT_TICKS == 0)
		observe_bit(tones);
}

static void add_sample(struct tones *tones, float complex sample, void (*tick)(void *context),
		       void *context)
{
	double complex mixed[TONES] = {
		[SPACE] = sample * tones->mixer,
		[MARK] = sample * conj(tones->mixer),
	};

	while (tones->until_tick <= 1) {
		double complex *sums = tones->sums[++tones->now & (TONES_SUMS - 1)];

		for (int tone = 0; tone < TONES; tone++)
			sums[tone] = tones->sum[tone] + mixed[tone] * tones->until_tick;
		tones->until_tick += tones->tick_length;
		tones->beat *= tones->beat_turn;
		if (tones->now < tones->resumed)
			continue;
		add_tick(tones);
		if (tick)
			tick(context);
	}
	for (int tone = 0; tone < TONES; tone++)
		tones->sum[tone] += mixed[tone];
	tones->until_tick -= 1;
	tones->mixer *= tones->mixer_turn;
}

void tones_receive(struct tones *tones, const float *samples, size_t count,
		   void (*tick)(void *context), void *context)
{
	float complex slice[BLOCK];

	while (count) {
		/* Short pieces, so that AFC acts at once however the input is cut up. */
		size_t piece = MIN(count, MIN(BLOCK, tones->decimation * RATE_BAUDS));
		size_t made = baseband_run(&tones->baseband, samples, piece, slice);

		for (size_t i = 0; i < made; i++)
			add_sample(tones, slice[i], tick, context);
		samples += piece;
		count -= piece;
	}
}

double tones_sample(const struct tones *tones, double tick)
{
	return (tick * tones->tick_length + 0.5) * tones->decimation - 1 -
	       (double)baseband_delay(&tones->baseband);
}

int64_t tones_tick(const struct tones *tones, double sample)
{
	return llround((sample - tones_sample(tones, 0)) / tones->decimation / tones->tick_length);
}

double tones_snr_db(const struct tones *tones, double signal, double noise)
{
	double ratio = (signal / (noise + TONES_SILENCE) - 1) * tones->baud / SNR_BANDWIDTH_HZ;

	return ratio > 0 ? MAX(10 * log10(ratio), LOWEST_SNR_DB) : LOWEST_SNR_DB;
}

void tones_status(const struct tones *tones, struct modem_status *status)
{
	status->snr_db = tones_snr_db(tones, tones->signal, tones->quiet_noise);
	status->center_hz = tones->center_hz;
	status->speed = tones->baud;
	status->to_mark_hz = tones->to_mark_hz / 2;
}
