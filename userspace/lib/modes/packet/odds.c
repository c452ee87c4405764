// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Three tests, each dearer than the last: the spectrum is wide enough; a plain
 * detector sees flags; and from there on the mode's own receiver reads two
 * callsigns or a whole frame. Plain flags alone prove nothing, since two
 * carriers or a voice can beat at their rate.
 */
#include "modes/packet/odds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"
#include "modes/packet/flags.h"
#include "modes/packet/params.h"
#include "modes/table.h"

#define PROVED_ODDS (2 * ODDS_SURE)
#define FLAGS_ODDS (ODDS_SURE / 4.0)

/* The spectrum is read in cells as wide as the lines of flags are apart. */
#define STEPS 3 /* in a cell */
#define SIDE_CELLS 5
#define PEAK_STEPS 13 /* at most, from the centre to the strongest place */
#define GRID_REACH (PEAK_STEPS + SIDE_CELLS * STEPS)
#define FILLED_CELLS 3 /* to each side */
#define DEEPEST_DIP 1e-3
#define LINE_REACH_HZ 6
#define WHISTLE_SHARE 0.3 /* of the power */

#define UPSAMPLING (FXB_CLOCK_HZ / CLIP_RATE_HZ)
#define STUFFING_GAIN ((double)CLIP_RATE_HZ / FXB_CLOCK_HZ)
#define SLICE (CLIP_RATE_HZ / 100)
#define LEAD_BITS 128 /* before flags, for the receiver to settle */
#define WHISTLE_LEAD_BITS 512 /* and to find a whistle */
#define FOLLOW_BITS 112 /* after them, and a filter's and BPSK's delay more, for it to show them */
#define FOLLOW_S 0.2
#define USUAL_RMS 0.08 /* to which the signal is brought */
#define SNR_WIDTH_HZ 3000

struct design {
	const struct mode *mode;
	double fixed_hz; /* an FM mode's centre */
	double reach_hz; /* from the centre to where it is 25 dB down */
	const char *words;
};

struct trial {
	const struct design *design;
	const struct clip *clip;
	struct packet_params params;
	double center_hz;
	double whistle_hz; /* on a second try, without the strongest line */
	float scale;
	struct packet_listener *listener;
	size_t heard; /* of the clip's samples */
	bool proved;
	struct fxb_frame frame; /* without its data */
	double power;
};

static double cell_hz(const struct design *design)
{
	return fxb_mode_baud(design->mode->card_mode) / 8.0;
}

static double cell_power(const struct trial *trial, double hz)
{
	double half_hz = cell_hz(trial->design) / 2;

	return spectrum_band(trial->clip->spectrum, hz - half_hz, hz + half_hz);
}

/* What both sides have, which a neighbour or a whistle on one cannot raise, up to any deep dip. */
static double likeness(const double *middle)
{
	double sum = 0, least = middle[0];

	for (int k = 1; k <= SIDE_CELLS * STEPS; k++) {
		double both = fmin(middle[-k], middle[k]);

		least = fmin(least, both);
		sum += k < STEPS ? 0 : fmin(both, 2 * least);
	}
	return sum;
}

static double find_center(const struct trial *trial)
{
	double step_hz = cell_hz(trial->design) / STEPS, best = -1;
	double peak = cell_power(trial, trial->clip->peak_hz), sizes[2 * GRID_REACH + 1];
	int center = 0;

	for (int i = -GRID_REACH; i <= GRID_REACH; i++)
		sizes[GRID_REACH + i] =
			sqrt(fmin(cell_power(trial, trial->clip->peak_hz + i * step_hz), peak));
	for (int i = -PEAK_STEPS; i <= PEAK_STEPS; i++) {
		double sum = likeness(sizes + GRID_REACH + i);

		center = sum > best ? i : center;
		best = fmax(best, sum);
	}
	return trial->clip->peak_hz + center * step_hz;
}

static bool fills_its_band(const struct trial *trial)
{
	double width_hz = cell_hz(trial->design);
	float cells[2 * FILLED_CELLS + 1];
	double low, least;

	if (trial->params.modem.mode == FXB_MODE_G3RUH9600)
		return cell_power(trial, 3 * width_hz) >
		       10 * DEEPEST_DIP * cell_power(trial, width_hz);
	for (int i = -FILLED_CELLS; i <= FILLED_CELLS; i++)
		cells[FILLED_CELLS + i] = (float)cell_power(trial, trial->center_hz + i * width_hz);
	low = quantile(cells, ARRAY_SIZE(cells), 0.25);
	least = DEEPEST_DIP * quantile(cells, ARRAY_SIZE(cells), 1);
	return low > least &&
	       (trial->design->mode->fm_width_hz || low > 1.1 * trial->clip->noise * width_hz);
}

/* The place of the hump's peak if that is a line with much of its @power, or else 0. */
static double find_whistle(const struct clip *clip, double power)
{
	const struct spectrum *spectrum = clip->spectrum;
	double bin_hz = spectrum_bin_hz(spectrum), hz = clip->peak_hz;

	if (spectrum_band(spectrum, hz - LINE_REACH_HZ, hz + LINE_REACH_HZ) < WHISTLE_SHARE * power)
		return 0;
	return bin_hz * peak_centre(spectrum_power(spectrum), spectrum_bins(spectrum), hz / bin_hz,
				    LINE_REACH_HZ / bin_hz, 0);
}

static void tune(struct fxb_modem_config *modem, double center_hz)
{
	int half_shift_hz = (modem->space_hz - modem->mark_hz) / 2;

	if (modem->mode == FXB_MODE_BPSK1200)
		modem->carrier_hz = (uint16_t)lround(center_hz);
	if (modem->mode != FXB_MODE_AFSK300)
		return;
	modem->mark_hz = (uint16_t)(lround(center_hz) - half_shift_hz);
	modem->space_hz = (uint16_t)(lround(center_hz) + half_shift_hz);
}

static void take_frame(void *context, const struct event *event)
{
	struct trial *trial = context;

	trial->frame = *event->frame;
	trial->proved = true;
}

/* Zeros go between the samples, and the listener's filter does the rest. Past the end is silence. */
static void hear_slice(struct trial *trial)
{
	float samples[SLICE * UPSAMPLING] = { 0 };

	for (size_t i = 0; i < SLICE && trial->heard + i < trial->clip->count; i++)
		samples[i * UPSAMPLING] = trial->clip->samples[trial->heard + i] * trial->scale;
	trial->heard += SLICE;
	packet_listener_receive(trial->listener, samples, ARRAY_SIZE(samples));
	if (!trial->proved)
		trial->proved = packet_listener_sighted(trial->listener, &trial->frame);
}

/* The receiver hears only what lies around flags, for as long as it makes sense of it. */
static int hear_from(struct trial *trial, size_t at)
{
	double bit = (double)CLIP_RATE_HZ / fxb_mode_baud(trial->params.modem.mode);
	size_t follow = (size_t)(FOLLOW_BITS * bit + FOLLOW_S * CLIP_RATE_HZ);

	if (!trial->listener)
		trial->listener = packet_listener_create(&trial->params.modem, HEAR_ONE_SIGNAL,
							 &(struct sink){ trial, take_frame });
	if (!trial->listener)
		return -1;
	trial->heard = MAX(
		trial->heard,
		at - MIN(at, (size_t)((trial->whistle_hz ? WHISTLE_LEAD_BITS : LEAD_BITS) * bit)));
	while (!trial->proved && trial->heard < trial->clip->count + follow &&
	       (trial->heard < at + follow || packet_listener_reading(trial->listener)))
		hear_slice(trial);
	trial->power =
		pow(10, trial->frame.level / 100.0) / 2 / pow(trial->scale * STUFFING_GAIN, 2);
	return 0;
}

/* The clip has lost the top of a 9600 baud signal, which its receiver may miss. */
static void take_flags_as_proof(struct trial *trial, size_t at)
{
	size_t count = MIN(at, SLICE / 2);

	trial->proved = true;
	trial->power = 0;
	for (size_t i = at - count; i < at; i++)
		trial->power += pow(trial->clip->samples[i], 2) / (double)count;
}

/* Returns the number of runs that it met, or -1. */
static int seek_proof(struct trial *trial)
{
	enum fxb_mode mode = trial->params.modem.mode;
	struct flag_search search;
	struct flag_run run;
	int status = flag_search_init(&search, trial->clip, mode, trial->center_hz,
				      trial->whistle_hz),
	    runs = 0;

	for (; !status && !trial->proved && flag_search_next(&search, &run); runs++) {
		if (mode != FXB_MODE_G3RUH9600)
			status = hear_from(trial, run.at);
		else if (run.certain)
			take_flags_as_proof(trial, run.at);
	}
	flag_search_free(&search);
	packet_listener_destroy(trial->listener);
	trial->listener = NULL;
	trial->heard = 0;
	return status ? status : runs;
}

static void give_verdict(struct trial *trial, struct verdict *verdict)
{
	const struct design *design = trial->design;
	struct packet_params *params = &trial->params;
	bool scrambled = trial->frame.flags & FXB_FRAME_SCRAMBLED;

	verdict->odds = trial->proved ? PROVED_ODDS : FLAGS_ODDS;
	verdict->center_hz = trial->center_hz;
	if (!design->mode->fm_width_hz) {
		verdict->center_hz += trial->frame.offset;
		params->hearing = HEAR_ONE_SIGNAL;
		params->modem.scramble = scrambled;
		tune(&params->modem, verdict->center_hz);
	}
	if (trial->proved)
		params->snr_db = 10 * log10(trial->power / (trial->clip->noise * SNR_WIDTH_HZ));
	verdict->snr_db = params->snr_db;
	verdict->setup = setup_of(design->mode);
	memcpy(verdict->setup.params.bytes, params, sizeof(*params));
	verdict->low_hz = fmax(verdict->center_hz - design->reach_hz, 0);
	verdict->high_hz = fmin(verdict->center_hz + design->reach_hz, CLIP_RATE_HZ / 2.0);
	snprintf(verdict->words, sizeof(verdict->words), "%s%s", design->words,
		 scrambled ? ", scrambled" : "");
}

static int judge(const struct design *design, const struct clip *clip, struct verdict *verdict)
{
	struct trial trial = { design, clip, packet_usual_params(design->mode->card_mode) };
	bool fm = design->mode->fm_width_hz;
	double power;
	int runs;

	trial.center_hz = fm ? design->fixed_hz : find_center(&trial);
	power = spectrum_band(clip->spectrum, trial.center_hz - design->reach_hz / 2,
			      trial.center_hz + design->reach_hz / 2);
	if ((!fm && trial.center_hz < FXB_MIN_TONE_HZ) || power <= 0 || !fills_its_band(&trial))
		return 0;
	trial.scale = (float)(USUAL_RMS / sqrt(power));
	tune(&trial.params.modem, trial.center_hz);
	runs = seek_proof(&trial);
	trial.whistle_hz = fm ? 0 : find_whistle(clip, power);
	if (runs >= 0 && !trial.proved && trial.whistle_hz)
		runs = seek_proof(&trial);
	if (runs < 0)
		return -1;
	if (!fm && fabs(trial.center_hz + trial.frame.offset - clip->peak_hz) > design->reach_hz)
		return 0;
	if (trial.proved || runs > FLAG_PHASES)
		give_verdict(&trial, verdict);
	return 0;
}

int afsk1200_odds(const struct clip *clip, struct verdict *verdict)
{
	static const struct design design = { &afsk1200_mode, 1700, 1300, "1200 baud" };

	return judge(&design, clip, verdict);
}

int afsk300_odds(const struct clip *clip, struct verdict *verdict)
{
	static const struct design design = { &afsk300_mode, 0, 270, "300 baud, shift 200 Hz" };

	return judge(&design, clip, verdict);
}

int g3ruh9600_odds(const struct clip *clip, struct verdict *verdict)
{
	static const struct design design = { &g3ruh9600_mode, 0, 7200, "9600 baud" };

	return judge(&design, clip, verdict);
}

int bpsk1200_odds(const struct clip *clip, struct verdict *verdict)
{
	static const struct design design = { &bpsk1200_mode, 0, 900, "1200 baud" };

	return judge(&design, clip, verdict);
}
