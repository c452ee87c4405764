// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decides where pictures begin and end. A picture begins with phasing, or else
 * once its lines show a rhythm, and then reaches back into the signal that was
 * kept. Hatching can sound just like a start or stop tone, so no tone ends a
 * picture by itself: what follows the tone decides, and the cut is made later.
 */
#include "modes/fax/receiver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/fax/phasing.h"
#include "modes/fax/rhythm.h"
#include "modes/fax/tones.h"

#define HISTORY SECONDS(60)
#define RHYTHM_INTERVAL SECONDS(2)
#define RHYTHM_ROUNDS 4 /* the first and the last have no signal in common */
#define RHYTHM_AGREEMENT 0.002

#define MIN_GAP SECONDS(5) /* a shorter loss of signal is no sign of an end */
#define MAX_STOP_TONE SECONDS(15)
#define QUIET_AFTER_STOP SECONDS(4) /* black or no signal: that was the end */
#define BLANK_AFTER_STOP SECONDS(30) /* nor did any lines follow */
#define DARK_SHARE 0.7f /* of the stop tone's level */
#define PHASING_DELAY SECONDS(20) /* at most, after a start tone or a gap */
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

struct fax_receiver {
	struct fax_options options;
	fax_finished_fn *finished;
	void *context;

	float audio[TICK_AUDIO];
	size_t audio_count;
	struct fax_signal signal;
	struct tone_detector start_576, start_288, stop;
	struct rhythm *rhythm;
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

struct fax_receiver *fax_receiver_create(const struct fax_options *options,
					 fax_finished_fn *finished, void *context)
{
	struct fax_receiver *receiver = xcalloc(1, sizeof(*receiver));
	struct fax_format format = fax_format_complete(options->format);
	bool one_rate = options->format.lpm || format.mode == FAX_APT;

	receiver->options = *options;
	if (!options->max_minutes)
		receiver->options.max_minutes = FAX_DEFAULT_MINUTES;
	receiver->finished = finished;
	receiver->context = context;
	fax_signal_init(&receiver->signal, &format);
	tone_detector_init(&receiver->start_576, FAX_START_576_HZ);
	tone_detector_init(&receiver->start_288, FAX_START_288_HZ);
	tone_detector_init(&receiver->stop, FAX_STOP_HZ);
	receiver->rhythm = rhythm_create();
	receiver->rates = one_rate ? 1 : ARRAY_SIZE(usual_lpms);
	for (size_t i = 0; i < receiver->rates; i++)
		receiver->rate[i].phasing.lpm = one_rate ? format.lpm : usual_lpms[i];
	return receiver;
}

void fax_receiver_destroy(struct fax_receiver *receiver)
{
	if (!receiver)
		return;
	fax_signal_release(&receiver->signal);
	rhythm_destroy(receiver->rhythm);
	free(receiver);
}

/* Did something that ended at @end, if it happened at all, lead up to @time? */
static bool leads_to(int64_t end, int64_t time)
{
	return end && time - end < PHASING_DELAY;
}

/* Where the picture would end if no more of it came. */
static int64_t present_end(const struct fax_receiver *receiver)
{
	if (receiver->doubtful_stop.end)
		return receiver->doubtful_stop.begin;
	if (receiver->signal.now - receiver->alive > MIN_GAP)
		return receiver->alive;
	return receiver->signal.now;
}

static struct fax_picture render(const struct fax_receiver *receiver, int64_t end,
				 enum fax_effort effort)
{
	struct fax_take take = receiver->take;

	take.end = MAX(end, take.begin);
	if (receiver->options.clock_fixed) {
		take.period =
			fax_period(take.format.lpm) * (1 + 1e-6 * receiver->options.clock_ppm);
		take.period_fixed = true;
	}
	return fax_render(&receiver->signal, &take, &receiver->options.rendering, effort);
}

static void finish(struct fax_receiver *receiver, int64_t end, enum fax_ending ending)
{
	struct fax_picture picture =
		render(receiver, end, receiver->options.plain ? FAX_PLAIN : FAX_BEST);

	if (receiver->doubtful_stop.end)
		ending = FAX_END_STOP_TONE;
	receiver->floor = MAX(end, receiver->doubtful_stop.end);
	receiver->doubtful_stop.end = 0;
	receiver->receiving = false;
	for (size_t i = 0; i < receiver->rates; i++)
		receiver->rate[i].rounds = 0;
	if (picture.picture)
		receiver->finished(receiver->context, &picture, ending);
}

static void begin(struct fax_receiver *receiver, int64_t time, double lpm, double period)
{
	struct fax_format format = receiver->options.format;

	format.lpm = lpm;
	if (!format.ioc && receiver->start_ioc == 288 && leads_to(receiver->start.end, time))
		format.ioc = 288;
	receiver->take = (struct fax_take){
		.format = fax_format_complete(format),
		.begin = time,
		.period = period,
	};
	receiver->phasing_began = 0;
	receiver->receiving = true;
}

static void note_life(struct fax_receiver *receiver, int64_t from, int64_t to)
{
	if (from - receiver->alive > MIN_GAP)
		receiver->gap = (struct span){ receiver->alive, from };
	receiver->alive = MAX(receiver->alive, to);
}

/* Is this run of phasing lines, in the middle of a picture, the start of the next? */
static bool opens_next_picture(const struct fax_receiver *receiver, const struct phasing *phasing)
{
	const struct fax_take *take = &receiver->take;
	int64_t first = phasing->pulse[0];

	if (phasing->inverted)
		return take->inverted && leads_to(receiver->start.end, first);
	if (receiver->doubtful_stop.end || leads_to(receiver->start.end, first) ||
	    leads_to(receiver->gap.end, first))
		return true;
	return phasing->count >= SURE_PHASING_LINES &&
	       (!take->phased || phasing->lpm != take->format.lpm ||
		fabs(remainder((phasing->pulse[1] - take->origin) / take->period, 1)) > SAME_PLACE);
}

static void finish_before(struct fax_receiver *receiver, int64_t next)
{
	int64_t end = next;

	if (leads_to(receiver->start.end, end) && receiver->start.begin > receiver->take.begin)
		end = MIN(end, receiver->start.begin);
	if (leads_to(receiver->gap.end, end) && receiver->gap.end > receiver->take.begin)
		end = MIN(end, receiver->gap.begin);
	if (receiver->doubtful_stop.end)
		end = receiver->doubtful_stop.begin;
	else if (receiver->phasing_began && next - receiver->phasing_began < SECONDS(30) &&
		 receiver->start.begin < receiver->phasing_began)
		end = receiver->take.begin; /* the same phasing, after a fade or a jump */
	finish(receiver, end, FAX_END_NEXT_PICTURE);
}

static void take_phasing(struct fax_receiver *receiver, const struct phasing *phasing)
{
	struct fax_take *take = &receiver->take;
	int64_t first = phasing->pulse[0];
	struct phasing_fit fit;

	if (receiver->receiving && receiver->phasing_began != first) {
		if (!opens_next_picture(receiver, phasing))
			return;
		finish_before(receiver, first);
	}
	if (!receiver->receiving) {
		/* A blank chart with a black margin looks just like inverted phasing. */
		bool doubtful = phasing->inverted && receiver->signal.format.mode == FAX_FM &&
				!leads_to(receiver->start.end, first);

		if (doubtful || first + TICK < receiver->floor)
			return;
		begin(receiver, first, phasing->lpm, 0);
		receiver->phasing_began = first;
	}

	fit = phasing_fit(phasing);
	take->phased = true;
	take->inverted = phasing->inverted;
	take->begin = MIN(fit.origin, receiver->signal.now);
	take->origin = fit.origin;
	take->period = fit.period;
	take->period_error = fit.period_error;
	if (phasing->count % PHASING_LOCK_LINES == 0)
		phasing_levels(phasing, &receiver->signal, &take->black, &take->white);
	note_life(receiver, first, take->begin);
}

static void hear_start(struct fax_receiver *receiver, const struct tone_run *run, unsigned int ioc)
{
	bool fresh = run->begin != receiver->start.begin;

	receiver->start = *run;
	receiver->start_ioc = ioc;
	note_life(receiver, run->begin, run->end);

	/* Hatching does not come out of silence. */
	if (fresh && receiver->receiving && receiver->gap.end > receiver->take.begin &&
	    llabs(run->begin - receiver->gap.end) < SECONDS(1) &&
	    receiver->gap.end - receiver->gap.begin > PHASING_DELAY)
		finish_before(receiver, run->begin);
}

static void hear_stop(struct fax_receiver *receiver, const struct tone_run *run)
{
	if (!receiver->receiving) {
		receiver->floor = run->end;
		return;
	}
	receiver->doubtful_stop = *run;
	if (run->end - run->begin > MAX_STOP_TONE)
		receiver->doubtful_stop.end = 0;
	receiver->quiet = 0;
	note_life(receiver, run->begin, run->end);
}

static void listen_for_framing(struct fax_receiver *receiver)
{
	const struct fax_signal *signal = &receiver->signal;

	if (tone_detector_listen(&receiver->start_576, signal))
		hear_start(receiver, &receiver->start_576.heard, 576);
	if (tone_detector_listen(&receiver->start_288, signal))
		hear_start(receiver, &receiver->start_288.heard, 288);
	if (tone_detector_listen(&receiver->stop, signal))
		hear_stop(receiver, &receiver->stop.heard);
	for (size_t i = 0; i < receiver->rates; i++)
		if (phasing_follow(&receiver->rate[i].phasing, signal))
			take_phasing(receiver, &receiver->rate[i].phasing);
}

/* With no phasing, a picture begins where its signal did, or after its start tone. */
static void begin_unphased(struct fax_receiver *receiver, const struct line_rate *rate)
{
	const struct fax_signal *signal = &receiver->signal;
	int64_t noticed = signal->now - RHYTHM_WINDOW - (rate->rounds - 1) * RHYTHM_INTERVAL;
	int64_t time = signal->format.mode == FAX_APT ? signal->first : noticed;

	if (signal->format.mode == FAX_FM)
		time = receiver->gap.end - SECONDS(0.3); /* the carrier takes this to be noticed */
	if (leads_to(receiver->start.end, time) &&
	    receiver->start.end < signal->now - RHYTHM_WINDOW)
		time = receiver->start.end;
	begin(receiver, MAX(time, MAX(receiver->floor, signal->first)), rate->phasing.lpm,
	      rate->period);
	receiver->alive = signal->now;
}

static void seek_picture(struct fax_receiver *receiver)
{
	const struct fax_signal *signal = &receiver->signal;
	bool apt = signal->format.mode == FAX_APT;
	bool absent =
		signal->format.mode == FAX_FM && signal->now - receiver->alive > RHYTHM_INTERVAL;

	if (!absent)
		rhythm_measure(receiver->rhythm, signal);
	for (size_t i = 0; i < receiver->rates && !receiver->receiving; i++) {
		struct line_rate *rate = &receiver->rate[i];
		double period =
			absent ? 0 : rhythm_period(receiver->rhythm, fax_period(rate->phasing.lpm));

		/* APT's halves are alike, and its sync words will expose a false start. */
		if (!period || !(apt || rhythm_is_lines(receiver->rhythm, period))) {
			rate->rounds = 0;
			continue;
		}
		rate->rounds =
			fabs(rate->period / period - 1) < RHYTHM_AGREEMENT ? rate->rounds + 1 : 1;
		rate->period = period;
		if (apt || rate->rounds >= RHYTHM_ROUNDS)
			begin_unphased(receiver, rate);
	}
}

static void confirm_picture(struct fax_receiver *receiver)
{
	const struct fax_signal *signal = &receiver->signal;
	int64_t from = signal->now - RHYTHM_WINDOW;

	if (signal->carrier && !receiver->doubtful_stop.end)
		return;
	rhythm_measure(receiver->rhythm, signal);
	if (!rhythm_period(receiver->rhythm, receiver->take.period))
		return;
	note_life(receiver, from + RHYTHM_WINDOW / 2, signal->now - RHYTHM_INTERVAL);
	if (from > MAX(receiver->doubtful_stop.end, receiver->start.end) + RHYTHM_INTERVAL)
		receiver->doubtful_stop.end = 0;
}

static bool stop_confirmed(struct fax_receiver *receiver)
{
	const struct fax_signal *signal = &receiver->signal;
	const struct tone_run *stop = &receiver->doubtful_stop;

	if (!stop->end)
		return false;
	if (fax_sketch_mean(signal, signal->now - TICK, signal->now) < DARK_SHARE * stop->level ||
	    (signal->format.mode == FAX_FM && !signal->carrier))
		receiver->quiet += TICK;
	return (receiver->quiet >= QUIET_AFTER_STOP &&
		5 * receiver->quiet > 4 * (signal->now - stop->end)) ||
	       signal->now - stop->end > BLANK_AFTER_STOP;
}

static void run_automatically(struct fax_receiver *receiver)
{
	const struct fax_signal *signal = &receiver->signal;

	if (signal->carrier)
		note_life(receiver, signal->now - TICK, signal->now);
	if (signal->format.mode != FAX_APT)
		listen_for_framing(receiver);
	if (signal->now % RHYTHM_INTERVAL == 0 && signal->now - RHYTHM_WINDOW >= receiver->floor)
		(receiver->receiving ? confirm_picture : seek_picture)(receiver);

	if (receiver->receiving &&
	    (stop_confirmed(receiver) || signal->now - receiver->alive > SECONDS(FAX_LOST_AFTER_S)))
		finish(receiver, present_end(receiver), FAX_END_SIGNAL_LOST);
}

static void tick(struct fax_receiver *receiver)
{
	struct fax_signal *signal = &receiver->signal;
	int64_t wanted;

	fax_signal_add(signal, receiver->audio);
	if (receiver->options.manual)
		receiver->alive = signal->now;
	else
		run_automatically(receiver);

	if (receiver->receiving &&
	    signal->now - receiver->take.begin >= SECONDS(60 * receiver->options.max_minutes)) {
		finish(receiver, present_end(receiver), FAX_END_LENGTH);
		if (receiver->options.manual)
			fax_receiver_start(receiver);
	}

	wanted = (receiver->receiving ? receiver->take.begin : signal->now) - HISTORY;
	if (wanted - signal->first > HISTORY / 4)
		fax_signal_forget(signal, wanted);
}

void fax_receiver_feed(struct fax_receiver *receiver, const float *samples, size_t count)
{
	while (count) {
		size_t piece = MIN(count, TICK_AUDIO - receiver->audio_count);

		memcpy(receiver->audio + receiver->audio_count, samples, piece * sizeof(*samples));
		receiver->audio_count = (receiver->audio_count + piece) % TICK_AUDIO;
		if (!receiver->audio_count)
			tick(receiver);
		samples += piece;
		count -= piece;
	}
}

void fax_receiver_start(struct fax_receiver *receiver)
{
	double lpm = receiver->signal.format.lpm;

	if (receiver->receiving)
		return;
	begin(receiver, receiver->signal.now, lpm, fax_period(lpm));
	receiver->alive = receiver->signal.now;
}

void fax_receiver_stop(struct fax_receiver *receiver)
{
	static const float silence[TICK_AUDIO];
	int64_t end;

	if (!receiver->receiving)
		return;
	end = present_end(receiver);
	if (end == receiver->signal.now && receiver->audio_count) {
		fax_receiver_feed(receiver, silence, TICK_AUDIO - receiver->audio_count);
		end = receiver->signal.now;
	}
	if (receiver->receiving)
		finish(receiver, end, FAX_END_ASKED);
}

static enum fax_state present_state(const struct fax_receiver *receiver)
{
	int64_t now = receiver->signal.now;

	if (!receiver->receiving)
		return receiver->start.end && now - receiver->start.end < MIN_GAP ? FAX_START_TONE :
										    FAX_WAITING;
	if (receiver->doubtful_stop.end)
		return FAX_STOP_TONE;
	if (receiver->take.phased && now - receiver->take.begin < 2 * receiver->take.period)
		return FAX_PHASING;
	return present_end(receiver) < now ? FAX_FADED : FAX_RECEIVING;
}

struct fax_status fax_receiver_status(const struct fax_receiver *receiver)
{
	struct fax_status status = {
		.state = present_state(receiver),
		.clock_s = (double)receiver->signal.now / SKETCH_HZ,
	};

	if (receiver->receiving) {
		int64_t length = MAX(present_end(receiver) - receiver->take.begin, 0);

		status.format = receiver->take.format;
		status.seconds = (double)length / SKETCH_HZ;
		status.lines = length / receiver->take.period;
	}
	return status;
}

struct fax_picture fax_receiver_draft(const struct fax_receiver *receiver)
{
	if (!receiver->receiving)
		return (struct fax_picture){ 0 };
	return render(receiver, present_end(receiver), FAX_DRAFT);
}
