// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A picture begins with phasing, or else once its lines show a rhythm, and then
 * reaches back into the signal that was kept. Hatching can sound just like a
 * start or stop tone, so no tone ends a picture by itself: what follows the tone
 * decides, and the cut is made later.
 */
#include "modes/fax/framer.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/fax/phasing.h"
#include "modes/fax/rhythm.h"
#include "modes/fax/tones.h"

#define RHYTHM_INTERVAL SECONDS(2)
#define RHYTHM_ROUNDS 4 /* the first and the last have no signal in common */
#define RHYTHM_AGREEMENT 0.002

#define MIN_GAP SECONDS(5) /* a shorter loss of signal is no sign of an end */
#define MAX_STOP_TONE SECONDS(15)
#define QUIET_AFTER_STOP SECONDS(4) /* black or no signal: that was the end */
#define QUIET_SHARE 0.8 /* of the time since the tone */
#define BLANK_AFTER_STOP SECONDS(30) /* nor did any lines follow */
#define DARK_SHARE 0.7f /* of the stop tone's level */
#define PHASING_DELAY SECONDS(20) /* at most, after a start tone or a gap */
#define SAME_PHASING SECONDS(30) /* two runs that start within this are one */
#define ONSET_TOLERANCE SECONDS(1)
#define CARRIER_DELAY SECONDS(0.3) /* until it is noticed */
#define SATELLITE_PHASING SECONDS(5)
#define SURE_PHASING_LINES 16
#define SAME_PLACE 0.02 /* of a line */

static const double usual_lpms[] = { 120, 240, 60, 90 };

struct line_rate {
	struct phasing phasing;
	double period; /* of the rhythm */
	unsigned int rounds; /* for which that has held */
};

struct span {
	int64_t begin;
	int64_t end;
};

struct fax_framer {
	struct fax_framer_params params;
	const struct fax_signal *signal;

	struct tone_detector start_576, start_288, stop;
	struct fft *rhythm;
	struct line_rate rate[ARRAY_SIZE(usual_lpms)];
	size_t rates;

	struct tone_run start; /* the last start tone */
	unsigned int start_ioc;
	int64_t alive; /* when there was last a sign of a signal */
	struct span gap; /* the last that was long */
	int64_t floor; /* what lies before belongs to an earlier picture */

	bool receiving;
	struct fax_take take;
	int64_t phasing_began; /* the first pulse of the run that the take follows */
	struct tone_run doubtful_stop;
	int64_t quiet; /* since that */
};

struct fax_framer *fax_framer_create(const struct fax_framer_params *params)
{
	struct fax_framer *framer = calloc(1, sizeof(*framer));
	bool one_rate = params->format.lpm || params->format.mode == FAX_APT;

	if (!framer)
		return NULL;
	framer->params = *params;
	framer->signal = params->signal;
	tone_detector_init(&framer->start_576, FAX_START_576_HZ);
	tone_detector_init(&framer->start_288, FAX_START_288_HZ);
	tone_detector_init(&framer->stop, FAX_STOP_HZ);
	framer->rates = one_rate ? 1 : ARRAY_SIZE(usual_lpms);
	for (size_t i = 0; i < framer->rates; i++)
		framer->rate[i].phasing.lpm = one_rate ? params->signal->format.lpm : usual_lpms[i];
	framer->rhythm = fft_create_real(RHYTHM_SIZE);
	if (framer->rhythm)
		return framer;
	free(framer);
	return NULL;
}

void fax_framer_destroy(struct fax_framer *framer)
{
	if (framer)
		fft_destroy(framer->rhythm);
	free(framer);
}

/* Did something that ended at @end, if it happened at all, lead up to @time? */
static bool leads_to(int64_t end, int64_t time)
{
	return end && time - end < PHASING_DELAY;
}

/* Where the picture would end if no more of it came. */
static int64_t present_end(const struct fax_framer *framer)
{
	if (framer->doubtful_stop.end)
		return framer->doubtful_stop.begin;
	if (framer->signal->now - framer->alive > MIN_GAP)
		return framer->alive;
	return framer->signal->now;
}

static void finish(struct fax_framer *framer, int64_t end, enum fax_ending ending)
{
	framer->take.end = MAX(end, framer->take.begin);
	if (framer->doubtful_stop.end)
		ending = FAX_END_STOP_TONE;
	framer->floor = MAX(end, framer->doubtful_stop.end);
	framer->doubtful_stop.end = 0;
	framer->receiving = false;
	for (size_t i = 0; i < framer->rates; i++)
		framer->rate[i].rounds = 0;
	framer->params.cut(framer->params.context, &framer->take, ending);
}

static void begin(struct fax_framer *framer, int64_t time, double lpm, double period)
{
	struct fax_format format = framer->params.format;

	format.lpm = lpm;
	if (!format.ioc && framer->start_ioc == 288 && leads_to(framer->start.end, time))
		format.ioc = 288;
	framer->take = (struct fax_take){
		.format = fax_format_complete(format),
		.begin = time,
		.period = period,
	};
	framer->phasing_began = 0;
	framer->receiving = true;
}

static void note_life(struct fax_framer *framer, int64_t from, int64_t to)
{
	if (from - framer->alive > MIN_GAP)
		framer->gap = (struct span){ framer->alive, from };
	framer->alive = MAX(framer->alive, to);
}

/* Is this run of phasing lines, in the middle of a picture, the start of the next? */
static bool opens_next_picture(const struct fax_framer *framer, const struct phasing *phasing)
{
	const struct fax_take *take = &framer->take;
	int64_t first = phasing->pulse[0];

	if (phasing->inverted)
		return take->inverted && framer->start.begin > take->begin &&
		       leads_to(framer->start.end, first);
	if (framer->doubtful_stop.end || leads_to(framer->start.end, first) ||
	    leads_to(framer->gap.end, first))
		return true;
	return phasing->count >= SURE_PHASING_LINES &&
	       (!take->phased || phasing->lpm != take->format.lpm ||
		fabs(remainder((phasing->pulse[1] - take->origin) / take->period, 1)) > SAME_PLACE);
}

static void finish_before(struct fax_framer *framer, int64_t next)
{
	int64_t end = next;

	if (leads_to(framer->start.end, end) && framer->start.begin > framer->take.begin)
		end = MIN(end, framer->start.begin);
	if (leads_to(framer->gap.end, end) && framer->gap.end > framer->take.begin)
		end = MIN(end, framer->gap.begin);
	if (framer->doubtful_stop.end)
		end = framer->doubtful_stop.begin;
	else if (framer->phasing_began && next - framer->phasing_began < SAME_PHASING &&
		 framer->start.begin < framer->phasing_began)
		end = framer->take.begin; /* the same phasing, after a fade or a jump */
	finish(framer, end, FAX_END_NEXT_PICTURE);
}

/* White paper with a dark margin looks just like inverted phasing, but for the start tone. */
static bool may_be_picture(const struct fax_framer *framer, const struct phasing *phasing)
{
	if (!phasing->inverted || leads_to(framer->start.end, phasing->pulse[0]))
		return false;
	return framer->signal->format.mode == FAX_FM ||
	       phasing->pulse[phasing->count - 1] - phasing->pulse[0] > SATELLITE_PHASING;
}

static void take_phasing(struct fax_framer *framer, const struct phasing *phasing)
{
	struct fax_take *take = &framer->take;
	int64_t first = phasing->pulse[0];
	struct phasing_fit fit;

	if (may_be_picture(framer, phasing))
		return;
	if (framer->receiving && framer->phasing_began != first) {
		if (!opens_next_picture(framer, phasing))
			return;
		finish_before(framer, first);
	}
	if (!framer->receiving) {
		if (first + TICK < framer->floor)
			return;
		begin(framer, first, phasing->lpm, 0);
		framer->phasing_began = first;
	}

	fit = phasing_fit(phasing);
	if (!take->phased || phasing->count % PHASING_LOCK_LINES == 0)
		phasing_levels(phasing, framer->signal, &take->black, &take->white);
	take->phased = true;
	take->inverted = phasing->inverted;
	take->begin = MIN(fit.origin, framer->signal->now);
	take->origin = fit.origin;
	take->period = fit.period;
	take->period_error = fit.period_error;
	note_life(framer, first, take->begin);
}

static void hear_start(struct fax_framer *framer, const struct tone_run *run, unsigned int ioc)
{
	bool fresh = run->begin != framer->start.begin;

	framer->start = *run;
	framer->start_ioc = ioc;
	note_life(framer, run->begin, run->end);

	/* Hatching does not come out of silence. */
	if (fresh && framer->receiving && framer->gap.end > framer->take.begin &&
	    llabs(run->begin - framer->gap.end) < ONSET_TOLERANCE &&
	    framer->gap.end - framer->gap.begin > PHASING_DELAY)
		finish_before(framer, run->begin);
}

static void hear_stop(struct fax_framer *framer, const struct tone_run *run)
{
	if (!framer->receiving) {
		framer->floor = run->end;
		return;
	}
	framer->doubtful_stop = *run;
	if (run->end - run->begin > MAX_STOP_TONE)
		framer->doubtful_stop.end = 0;
	framer->quiet = 0;
	note_life(framer, run->begin, run->end);
}

static void listen_for_framing(struct fax_framer *framer)
{
	const struct fax_signal *signal = framer->signal;

	if (tone_detector_listen(&framer->start_576, signal))
		hear_start(framer, &framer->start_576.heard, 576);
	if (tone_detector_listen(&framer->start_288, signal))
		hear_start(framer, &framer->start_288.heard, 288);
	if (tone_detector_listen(&framer->stop, signal))
		hear_stop(framer, &framer->stop.heard);
	for (size_t i = 0; i < framer->rates; i++)
		if (phasing_follow(&framer->rate[i].phasing, signal))
			take_phasing(framer, &framer->rate[i].phasing);
}

/* With no phasing, a picture begins where its signal did, or after its start tone. */
static void begin_unphased(struct fax_framer *framer, const struct line_rate *rate)
{
	const struct fax_signal *signal = framer->signal;
	int64_t noticed = signal->now - RHYTHM_WINDOW - (rate->rounds - 1) * RHYTHM_INTERVAL;
	int64_t time = signal->format.mode == FAX_APT ? signal->first : noticed;

	if (signal->format.mode == FAX_FM)
		time = framer->gap.end - CARRIER_DELAY;
	if (leads_to(framer->start.end, time) && framer->start.end < signal->now - RHYTHM_WINDOW)
		time = framer->start.end;
	begin(framer, MAX(time, MAX(framer->floor, signal->first)), rate->phasing.lpm,
	      rate->period);
	framer->alive = signal->now;
}

static void seek_picture(struct fax_framer *framer)
{
	const struct fax_signal *signal = framer->signal;
	bool apt = signal->format.mode == FAX_APT;
	bool absent =
		signal->format.mode == FAX_FM && signal->now - framer->alive > RHYTHM_INTERVAL;

	if (!absent)
		rhythm_measure(framer->rhythm, signal);
	for (size_t i = 0; i < framer->rates && !framer->receiving; i++) {
		struct line_rate *rate = &framer->rate[i];
		double period =
			absent ? 0 : rhythm_period(framer->rhythm, fax_period(rate->phasing.lpm));

		/* APT's halves are alike, and its sync words will expose a false start. */
		if (!period || !(apt || rhythm_is_lines(framer->rhythm, period))) {
			rate->rounds = 0;
			continue;
		}
		rate->rounds =
			fabs(rate->period / period - 1) < RHYTHM_AGREEMENT ? rate->rounds + 1 : 1;
		rate->period = period;
		if (apt || rate->rounds >= RHYTHM_ROUNDS)
			begin_unphased(framer, rate);
	}
}

static void confirm_picture(struct fax_framer *framer)
{
	const struct fax_signal *signal = framer->signal;
	int64_t from = signal->now - RHYTHM_WINDOW;

	if (signal->carrier && !framer->doubtful_stop.end)
		return;
	rhythm_measure(framer->rhythm, signal);
	if (!rhythm_period(framer->rhythm, framer->take.period))
		return;
	note_life(framer, from + RHYTHM_WINDOW / 2, signal->now - RHYTHM_INTERVAL);
	if (from > MAX(framer->doubtful_stop.end, framer->start.end) + RHYTHM_INTERVAL)
		framer->doubtful_stop.end = 0;
}

static bool stop_confirmed(struct fax_framer *framer)
{
	const struct fax_signal *signal = framer->signal;
	const struct tone_run *stop = &framer->doubtful_stop;

	if (!stop->end)
		return false;
	if (fax_sketch_mean(signal, signal->now - TICK, signal->now) < DARK_SHARE * stop->level ||
	    (signal->format.mode == FAX_FM && !signal->carrier))
		framer->quiet += TICK;
	return (framer->quiet >= QUIET_AFTER_STOP &&
		framer->quiet > QUIET_SHARE * (signal->now - stop->end)) ||
	       signal->now - stop->end > BLANK_AFTER_STOP;
}

static void run_automatically(struct fax_framer *framer)
{
	const struct fax_signal *signal = framer->signal;

	if (signal->carrier)
		note_life(framer, signal->now - TICK, signal->now);
	if (signal->format.mode != FAX_APT)
		listen_for_framing(framer);
	if (signal->now % RHYTHM_INTERVAL == 0 && signal->now - RHYTHM_WINDOW >= framer->floor)
		(framer->receiving ? confirm_picture : seek_picture)(framer);

	if (framer->receiving &&
	    (stop_confirmed(framer) || signal->now - framer->alive > SECONDS(FAX_LOST_AFTER_S)))
		finish(framer, present_end(framer), FAX_END_SIGNAL_LOST);
}

void fax_framer_listen(struct fax_framer *framer)
{
	int64_t now = framer->signal->now;

	if (framer->params.manual)
		framer->alive = now;
	else
		run_automatically(framer);

	if (framer->receiving && now - framer->take.begin >= framer->params.max_length) {
		finish(framer, present_end(framer), FAX_END_LENGTH);
		if (framer->params.manual)
			fax_framer_start(framer);
	}
}

void fax_framer_start(struct fax_framer *framer)
{
	const struct fax_signal *signal = framer->signal;

	if (framer->receiving)
		return;
	begin(framer, signal->now, signal->format.lpm, fax_period(signal->format.lpm));
	framer->alive = signal->now;
}

void fax_framer_stop(struct fax_framer *framer)
{
	if (framer->receiving)
		finish(framer, present_end(framer), FAX_END_ASKED);
}

enum fax_state fax_framer_state(const struct fax_framer *framer)
{
	int64_t now = framer->signal->now;

	if (!framer->receiving)
		return framer->start.end && now - framer->start.end < MIN_GAP ? FAX_START_TONE :
										FAX_WAITING;
	if (framer->doubtful_stop.end)
		return FAX_STOP_TONE;
	if (framer->take.phased && now - framer->take.begin < 2 * framer->take.period)
		return FAX_PHASING;
	return present_end(framer) < now ? FAX_FADED : FAX_RECEIVING;
}

bool fax_framer_take(const struct fax_framer *framer, struct fax_take *take)
{
	*take = framer->take;
	take->end = MAX(present_end(framer), take->begin);
	return framer->receiving;
}
