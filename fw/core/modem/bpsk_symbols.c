// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Timing is the phase of the 1200 Hz beat in the signal's power (Oerder and
 * Meyr), and carrier phase is half that of the squared symbols (Viterbi and
 * Viterbi). Each is averaged over a window centred on the symbol in hand, so
 * neither lags nor needs a preamble. The equaliser adapts by least mean squares
 * to its own decisions.
 */
#include "core/modem/bpsk_symbols.h"

#include "core/modem/bpsk_tuner.h"
#include "core/math/fixed.h"
#include "core/math/sine.h"

#define MATCH_PEAK 9310 /* a gain of one, in Q15 */
#define TICK_PHASE (UINT32_MAX / FXB_BPSK_SYMBOL_TICKS)
#define TIMING_MIDDLE (FXB_BPSK_MATCH_REACH + FXB_BPSK_TIMING_SYMBOLS / 2 * FXB_BPSK_SYMBOL_TICKS)
#define NOMINAL_FAVOUR 14 /* narrow pulses have a weak beat */

/* Symbols to either side that give the carrier's phase. */
#define STEADY_REACH 24
#define AGILE_REACH 6
#define STEADY_WEIGHT ((STEADY_REACH + 1) * (STEADY_REACH + 1))

#define EQUALISER_MIDDLE (FXB_BPSK_EQUALISER_TAPS / 2)
#define TAP_SHIFT 20
#define TAP_LIMIT (2 << TAP_SHIFT)
#define LEARN_SHIFT 11
#define RELAX_SHIFT 9

/*
 * Where the equaliser rests between signals, in Q8: right for raised-cosine
 * pulses, and a step towards any others that are narrower than ours.
 */
static const int16_t resting_taps[FXB_BPSK_EQUALISER_TAPS] = { -6, 0,	11, 0,	-15, 0, 256,
							       0,  -15, 0,  11, 0,   -6 };

static int32_t resting_tap(uint32_t k)
{
	return resting_taps[k] * (1 << (TAP_SHIFT - 8));
}

void fxb_bpsk_symbols_init(struct fxb_bpsk_symbols *symbols)
{
	fxb_bpsk_filter(symbols->matched, FXB_BPSK_MATCH_REACH, FXB_BPSK_FLAT_HZ, FXB_BPSK_STOP_HZ,
			MATCH_PEAK);
	for (uint32_t k = 0; k < FXB_BPSK_EQUALISER_TAPS; k++)
		symbols->equaliser[k].i = resting_tap(k);
}

/* The matched filter's output @age ticks ago, which may lie between samples. */
static struct fxb_iq match(const struct fxb_bpsk_symbols *symbols, int32_t age)
{
	int32_t nearest = age - FXB_BPSK_MATCH_REACH;
	int32_t back = (nearest + FXB_BPSK_SAMPLE_TICKS - 1) / FXB_BPSK_SAMPLE_TICKS;
	uint32_t n = symbols->sample_count - 1 - (uint32_t)back;
	struct fxb_iq sum = { 0, 0 };

	for (int32_t tap = back * FXB_BPSK_SAMPLE_TICKS - nearest; tap <= 2 * FXB_BPSK_MATCH_REACH;
	     tap += FXB_BPSK_SAMPLE_TICKS) {
		const struct fxb_iq *z = &symbols->samples[n-- % FXB_BPSK_SAMPLE_RING];

		sum.i += z->i * symbols->matched[tap];
		sum.q += z->q * symbols->matched[tap];
	}
	return (struct fxb_iq){ sum.i >> 15, sum.q >> 15 };
}

/* The mean over the symbol that is centred @age ticks ago. Samples at its edges count in part. */
static struct fxb_iq integrate(const struct fxb_bpsk_symbols *symbols, int32_t age)
{
	const int32_t reach = (FXB_BPSK_SYMBOL_TICKS + FXB_BPSK_SAMPLE_TICKS) / 2;
	struct fxb_iq sum = { 0, 0 };

	for (int32_t back = (age - reach) / FXB_BPSK_SAMPLE_TICKS + 1;
	     back * FXB_BPSK_SAMPLE_TICKS < age + reach; back++) {
		const struct fxb_iq *z =
			&symbols->samples[(symbols->sample_count - 1 - (uint32_t)back) %
					  FXB_BPSK_SAMPLE_RING];
		int32_t ticks = fxb_min(reach - fxb_abs(back * FXB_BPSK_SAMPLE_TICKS - age),
					FXB_BPSK_SAMPLE_TICKS);

		sum.i += z->i * ticks;
		sum.q += z->q * ticks;
	}
	return (struct fxb_iq){ sum.i / FXB_BPSK_SYMBOL_TICKS, sum.q / FXB_BPSK_SYMBOL_TICKS };
}

/* Of the change over a symbol, which keeps the band edges that beat and drops the noise between. */
static int32_t power_at(struct fxb_bpsk_symbols *symbols, int32_t quarter)
{
	struct fxb_iq z = match(symbols, FXB_BPSK_MATCH_REACH + quarter * FXB_BPSK_SAMPLE_TICKS);
	struct fxb_iq *before = &symbols->quarters[quarter];
	int32_t i = (z.i - before->i) / 2, q = (z.q - before->q) / 2;

	*before = z;
	return (i * i + q * q) >> 12;
}

void fxb_bpsk_symbols_put(struct fxb_bpsk_symbols *symbols, struct fxb_iq sample)
{
	struct fxb_iq beat, *oldest = &symbols->beats[symbols->beat_at];

	symbols->samples[symbols->sample_count++ % FXB_BPSK_SAMPLE_RING] = sample;
	if (symbols->sample_count % FXB_BPSK_SYMBOL_SAMPLES)
		return;

	beat.i = (power_at(symbols, 0) - power_at(symbols, 2)) / 4;
	beat.q = (power_at(symbols, 1) - power_at(symbols, 3)) / 4;
	symbols->beat_count++;
	for (unsigned int speed = 0; speed < FXB_SPEEDS; speed++) {
		uint32_t now = symbols->beat_count;
		struct fxb_iq in = fxb_speed_undo(beat, speed, now);
		struct fxb_iq out = fxb_speed_undo(*oldest, speed, now - FXB_BPSK_TIMING_SYMBOLS);

		symbols->beat_sums[speed].i += in.i - out.i;
		symbols->beat_sums[speed].q += in.q - out.q;
	}
	*oldest = beat;
	if (++symbols->beat_at == FXB_BPSK_TIMING_SYMBOLS)
		symbols->beat_at = 0;
	symbols->due += FXB_BPSK_SYMBOL_TICKS;
}

/* In the middle of the window. */
static uint32_t beat_phase(struct fxb_bpsk_symbols *symbols)
{
	unsigned int speed =
		fxb_speeds_choose(&symbols->speeds, symbols->beat_sums, NOMINAL_FAVOUR);
	const struct fxb_iq *sum = &symbols->beat_sums[speed];

	return (uint32_t)fxb_atan2(sum->q, sum->i) +
	       fxb_speed_phase(speed, 2 * symbols->beat_count - (FXB_BPSK_TIMING_SYMBOLS - 1));
}

/* Moves the next symbol to the nearest peak of the beat, and samples it. */
static void take_symbol(struct fxb_bpsk_symbols *symbols)
{
	uint32_t peak = beat_phase(symbols);
	int32_t error = (int32_t)(peak - (uint32_t)symbols->due * TICK_PHASE) >> 16;
	uint32_t n = symbols->symbol_count++ % FXB_BPSK_SYMBOL_RING;
	struct fxb_iq z;

	symbols->due += (error * FXB_BPSK_SYMBOL_TICKS + (1 << 15)) >> 16;
	z = symbols->halves[2 * n] = match(symbols, symbols->due);
	symbols->halves[2 * n + 1] = match(symbols, symbols->due - FXB_BPSK_SYMBOL_TICKS / 2);
	symbols->sums[n] = integrate(symbols, symbols->due);
	symbols->squares[n] = (struct fxb_iq){ (z.i * z.i - z.q * z.q) >> 12, z.i * z.q >> 11 };
	symbols->due -= FXB_BPSK_SYMBOL_TICKS;
}

/* The squares around symbol @n, with weights that add up to (@reach + 1)^2. */
static struct fxb_iq sum_squares(const struct fxb_bpsk_symbols *symbols, uint32_t n, int32_t reach)
{
	struct fxb_iq sum = { 0, 0 };

	for (int32_t k = -reach; k <= reach; k++) {
		const struct fxb_iq *z =
			&symbols->squares[(n + (uint32_t)k) % FXB_BPSK_SYMBOL_RING];
		int32_t weight = reach + 1 - fxb_abs(k);

		sum.i += weight * z->i;
		sum.q += weight * z->q;
	}
	return sum;
}

/* Of the two phases that give this square, the one nearer to @last. */
static uint32_t follow(uint32_t last, struct fxb_iq square)
{
	return last + (uint32_t)((int32_t)((uint32_t)fxb_atan2(square.q, square.i) - 2 * last) / 2);
}

static struct fxb_iq half_at(const struct fxb_bpsk_symbols *symbols, uint32_t half, uint32_t phase)
{
	return fxb_iq_turn_back(symbols->halves[half % (2 * FXB_BPSK_SYMBOL_RING)], phase);
}

static int32_t adapt(int32_t tap, int32_t error, int32_t input)
{
	return fxb_clamp(tap + error * input / (1 << LEARN_SHIFT), -TAP_LIMIT, TAP_LIMIT);
}

static int32_t equalise(struct fxb_bpsk_symbols *symbols, uint32_t n, bool signal)
{
	struct fxb_iq in[FXB_BPSK_EQUALISER_TAPS], *taps = symbols->equaliser;
	int32_t out = 0, error;

	for (uint32_t k = 0; k < FXB_BPSK_EQUALISER_TAPS; k++) {
		in[k] = half_at(symbols, 2 * n + k - EQUALISER_MIDDLE, symbols->steady_phase);
		out += (in[k].i * (taps[k].i >> 8) + in[k].q * (taps[k].q >> 8)) >> (TAP_SHIFT - 8);
	}
	error = fxb_clamp((out < 0 ? -FXB_BPSK_UNIT : FXB_BPSK_UNIT) - out, -FXB_BPSK_UNIT,
			  FXB_BPSK_UNIT);

	for (uint32_t k = 0; k < FXB_BPSK_EQUALISER_TAPS; k++) {
		if (signal) {
			taps[k].i = adapt(taps[k].i, error, in[k].i);
			taps[k].q = adapt(taps[k].q, error, in[k].q);
		} else {
			taps[k].i += (resting_tap(k) - taps[k].i) >> RELAX_SHIFT;
			taps[k].q -= taps[k].q >> RELAX_SHIFT;
		}
	}
	return out;
}

bool fxb_bpsk_symbols_get(struct fxb_bpsk_symbols *symbols, bool signal,
			  struct fxb_bpsk_symbol *symbol)
{
	uint32_t n = symbols->symbol_count - STEADY_REACH;
	struct fxb_iq steady;

	if (symbols->due < TIMING_MIDDLE)
		return false;

	take_symbol(symbols);
	steady = sum_squares(symbols, n, STEADY_REACH);
	symbols->steady_phase = follow(symbols->steady_phase, steady);
	symbols->agile_phase = follow(symbols->agile_phase, sum_squares(symbols, n, AGILE_REACH));
	symbol->carrier = fxb_magnitude(steady.i / STEADY_WEIGHT, steady.q / STEADY_WEIGHT);
	symbol->soft[FXB_BPSK_STEADY] = half_at(symbols, 2 * n, symbols->steady_phase).i;
	symbol->soft[FXB_BPSK_AGILE] = half_at(symbols, 2 * n, symbols->agile_phase).i;
	symbol->soft[FXB_BPSK_UNSHAPED] =
		fxb_iq_turn_back(symbols->sums[n % FXB_BPSK_SYMBOL_RING], symbols->steady_phase).i;
	symbol->soft[FXB_BPSK_EQUALISED] = equalise(symbols, n, signal);
	symbol->age = (uint32_t)symbols->due + (STEADY_REACH + 1) * FXB_BPSK_SYMBOL_TICKS;
	return true;
}
