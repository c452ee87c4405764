// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A picture begins with phasing, or else once its lines show a rhythm, and then
 * reaches back into the signal that was kept. Hatching can sound just like a
 * start or stop tone, so no tone ends a picture by itself: what follows the tone
 * decides, and the cut is made later.
 */
#include "modes/fax/receiver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/fax/cues.h"

#define HISTORY SECONDS(60) /* kept from before a picture, or before the present */
#define FORGET_INTERVAL SECONDS(15)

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

struct fax_receiver {
	struct fax_options options;
	fax_finished_fn *finished;
	void *context;

	float audio[TICK_AUDIO];
	size_t audio_count;
	struct fax_signal signal;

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

struct fax_receiver *fax_receiver_create(const struct fax_options *options,
					 fax_finished_fn *finished, void *context)
{
	struct fax_receiver *rx = calloc(1, sizeof(*rx));
	struct fax_format format = fax_format_complete(options->format);
	bool one_rate = options->format.lpm || format.mode == FAX_APT;

	if (!rx)
		return NULL;
	rx->options = *options;
	rx->finished = finished;
	rx->context = context;
	fax_signal_init(&rx->signal, &format);
	tone_detector_init(&rx->start_576, FAX_START_576_HZ);
	tone_detector_init(&rx->start_288, FAX_START_288_HZ);
	tone_detector_init(&rx->stop, FAX_STOP_HZ);
	rx->rates = one_rate ? 1 : ARRAY_SIZE(usual_lpms);
	for (size_t i = 0; i < rx->rates; i++)
		rx->rate[i].phasing.lpm = one_rate ? format.lpm : usual_lpms[i];
	if (options->manual)
		fax_receiver_start(rx);
	rx->rhythm = fft_create_real(RHYTHM_SIZE);
	if (rx->rhythm)
		return rx;
	free(rx);
	return NULL;
}

void fax_receiver_destroy(struct fax_receiver *rx)
{
	fft_destroy(rx->rhythm);
	fax_signal_release(&rx->signal);
	free(rx);
}

/* Did something that ended at @end, if it happened at all, lead up to @time? */
static bool leads_to(int64_t end, int64_t time)
{
	return end && time - end < PHASING_DELAY;
}

/* Where the picture would end if no more of it came. */
static int64_t present_end(const struct fax_receiver *rx)
{
	if (rx->doubtful_stop.end)
		return rx->doubtful_stop.begin;
	if (rx->signal.now - rx->alive > MIN_GAP)
		return rx->alive;
	return rx->signal.now;
}

static void finish(struct fax_receiver *rx, int64_t end, enum fax_ending ending)
{
	struct fax_picture picture;

	rx->take.end = MAX(end, rx->take.begin);
	if (rx->doubtful_stop.end)
		ending = FAX_END_STOP_TONE;
	rx->floor = MAX(end, rx->doubtful_stop.end);
	rx->doubtful_stop.end = 0;
	rx->receiving = false;
	for (size_t i = 0; i < rx->rates; i++)
		rx->rate[i].rounds = 0;

	/* The take may prove too short to be a picture. */
	picture = fax_render(&rx->signal, rx->take, &rx->options, false);
	if (picture.picture || picture.no_memory)
		rx->finished(rx->context, &picture, ending);
}

static void begin(struct fax_receiver *rx, int64_t time, double lpm, double period)
{
	struct fax_format format = rx->options.format;

	format.lpm = lpm;
	if (!format.ioc && rx->start_ioc == 288 && leads_to(rx->start.end, time))
		format.ioc = 288;
	rx->take = (struct fax_take){
		.format = fax_format_complete(format),
		.begin = time,
		.period = period,
	};
	rx->phasing_began = 0;
	rx->receiving = true;
}

static void note_life(struct fax_receiver *rx, int64_t from, int64_t to)
{
	if (from - rx->alive > MIN_GAP)
		rx->gap = (struct span){ rx->alive, from };
	rx->alive = MAX(rx->alive, to);
}

/* Is this run of phasing lines, in the middle of a picture, the start of the next? */
static bool opens_next_picture(const struct fax_receiver *rx, const struct phasing *phasing)
{
	const struct fax_take *take = &rx->take;
	int64_t first = phasing->pulse[0];

	if (phasing->inverted)
		return take->inverted && rx->start.begin > take->begin &&
		       leads_to(rx->start.end, first);
	if (rx->doubtful_stop.end || leads_to(rx->start.end, first) || leads_to(rx->gap.end, first))
		return true;
	return phasing->count >= SURE_PHASING_LINES &&
	       (!take->phased || phasing->lpm != take->format.lpm ||
		fabs(remainder((phasing->pulse[1] - take->origin) / take->period, 1)) > SAME_PLACE);
}

static void finish_before(struct fax_receiver *rx, int64_t next)
{
	int64_t end = next;

	if (leads_to(rx->start.end, end) && rx->start.begin > rx->take.begin)
		end = MIN(end, rx->start.begin);
	if (leads_to(rx->gap.end, end) && rx->gap.end > rx->take.begin)
		end = MIN(end, rx->gap.begin);
	if (rx->doubtful_stop.end)
		end = rx->doubtful_stop.begin;
	else if (rx->phasing_began && next - rx->phasing_began < SAME_PHASING &&
		 rx->start.begin < rx->phasing_began)
		end = rx->take.begin; /* the same phasing, after a fade or a jump */
	finish(rx, end, FAX_END_NEXT_PICTURE);
}

/* White paper with a dark margin looks just like inverted phasing, but for the start tone. */
static bool may_be_picture(const struct fax_receiver *rx, const struct phasing *phasing)
{
	if (!phasing->inverted || leads_to(rx->start.end, phasing->pulse[0]))
		return false;
	return rx->signal.format.mode == FAX_FM ||
	       phasing->pulse[phasing->count - 1] - phasing->pulse[0] > SATELLITE_PHASING;
}

static void take_phasing(struct fax_receiver *rx, const struct phasing *phasing)
{
	struct fax_take *take = &rx->take;
	int64_t first = phasing->pulse[0];

	if (may_be_picture(rx, phasing))
		return;
	if (rx->receiving && rx->phasing_began != first) {
		if (!opens_next_picture(rx, phasing))
			return;
		finish_before(rx, first);
	}
	if (!rx->receiving) {
		if (first + TICK < rx->floor)
			return;
		begin(rx, first, phasing->lpm, 0);
		rx->phasing_began = first;
	}

	phasing_measure(phasing, &rx->signal, take);
	note_life(rx, first, take->begin);
}

static void hear_start(struct fax_receiver *rx, const struct tone_run *run, unsigned int ioc)
{
	bool fresh = run->begin != rx->start.begin;

	rx->start = *run;
	rx->start_ioc = ioc;
	note_life(rx, run->begin, run->end);

	/* Hatching does not come out of silence. */
	if (fresh && rx->receiving && rx->gap.end > rx->take.begin &&
	    llabs(run->begin - rx->gap.end) < ONSET_TOLERANCE &&
	    rx->gap.end - rx->gap.begin > PHASING_DELAY)
		finish_before(rx, run->begin);
}

static void hear_stop(struct fax_receiver *rx, const struct tone_run *run)
{
	if (!rx->receiving) {
		rx->floor = run->end;
		return;
	}
	rx->doubtful_stop = *run;
	if (run->end - run->begin > MAX_STOP_TONE)
		rx->doubtful_stop.end = 0;
	rx->quiet = 0;
	note_life(rx, run->begin, run->end);
}

static void listen_for_framing(struct fax_receiver *rx)
{
	const struct fax_signal *signal = &rx->signal;

	if (tone_detector_listen(&rx->start_576, signal))
		hear_start(rx, &rx->start_576.run, 576);
	if (tone_detector_listen(&rx->start_288, signal))
		hear_start(rx, &rx->start_288.run, 288);
	if (tone_detector_listen(&rx->stop, signal))
		hear_stop(rx, &rx->stop.run);
	for (size_t i = 0; i < rx->rates; i++)
		if (phasing_follow(&rx->rate[i].phasing, signal))
			take_phasing(rx, &rx->rate[i].phasing);
}

/* With no phasing, a picture begins where its signal did, or after its start tone. */
static void begin_unphased(struct fax_receiver *rx, const struct line_rate *rate)
{
	const struct fax_signal *signal = &rx->signal;
	int64_t noticed = signal->now - RHYTHM_WINDOW - (rate->rounds - 1) * RHYTHM_INTERVAL;
	int64_t time = signal->format.mode == FAX_APT ? signal->first : noticed;

	if (signal->format.mode == FAX_FM)
		time = rx->gap.end - CARRIER_DELAY;
	if (leads_to(rx->start.end, time) && rx->start.end < signal->now - RHYTHM_WINDOW)
		time = rx->start.end;
	begin(rx, MAX(time, MAX(rx->floor, signal->first)), rate->phasing.lpm, rate->period);
	rx->alive = signal->now;
}

static void seek_picture(struct fax_receiver *rx)
{
	const struct fax_signal *signal = &rx->signal;
	bool apt = signal->format.mode == FAX_APT;
	bool absent = signal->format.mode == FAX_FM && signal->now - rx->alive > RHYTHM_INTERVAL;

	if (!absent)
		rhythm_measure(rx->rhythm, signal);
	for (size_t i = 0; i < rx->rates && !rx->receiving; i++) {
		struct line_rate *rate = &rx->rate[i];
		double period =
			absent ? 0 : rhythm_period(rx->rhythm, fax_period(rate->phasing.lpm));

		/* APT's halves are alike, and its sync words will expose a false start. */
		if (!period || !(apt || rhythm_is_lines(rx->rhythm, period))) {
			rate->rounds = 0;
			continue;
		}
		rate->rounds =
			fabs(rate->period / period - 1) < RHYTHM_AGREEMENT ? rate->rounds + 1 : 1;
		rate->period = period;
		if (apt || rate->rounds >= RHYTHM_ROUNDS)
			begin_unphased(rx, rate);
	}
}

static void confirm_picture(struct fax_receiver *rx)
{
	const struct fax_signal *signal = &rx->signal;
	int64_t from = signal->now - RHYTHM_WINDOW;

	if (signal->carrier && !rx->doubtful_stop.end)
		return;
	rhythm_measure(rx->rhythm, signal);
	if (!rhythm_period(rx->rhythm, rx->take.period))
		return;
	note_life(rx, from + RHYTHM_WINDOW / 2, signal->now - RHYTHM_INTERVAL);
	if (from > MAX(rx->doubtful_stop.end, rx->start.end) + RHYTHM_INTERVAL)
		rx->doubtful_stop.end = 0;
}

static bool stop_confirmed(struct fax_receiver *rx)
{
	const struct fax_signal *signal = &rx->signal;
	const struct tone_run *stop = &rx->doubtful_stop;

	if (!stop->end)
		return false;
	if (fax_sketch_mean(signal, signal->now - TICK, signal->now) < DARK_SHARE * stop->level ||
	    (signal->format.mode == FAX_FM && !signal->carrier))
		rx->quiet += TICK;
	return (rx->quiet >= QUIET_AFTER_STOP &&
		rx->quiet > QUIET_SHARE * (signal->now - stop->end)) ||
	       signal->now - stop->end > BLANK_AFTER_STOP;
}

static void run_automatically(struct fax_receiver *rx)
{
	const struct fax_signal *signal = &rx->signal;

	if (signal->carrier)
		note_life(rx, signal->now - TICK, signal->now);
	if (signal->format.mode != FAX_APT)
		listen_for_framing(rx);
	if (signal->now % RHYTHM_INTERVAL == 0 && signal->now - RHYTHM_WINDOW >= rx->floor)
		(rx->receiving ? confirm_picture : seek_picture)(rx);

	if (rx->receiving &&
	    (stop_confirmed(rx) || signal->now - rx->alive > SECONDS(FAX_LOST_AFTER_S)))
		finish(rx, present_end(rx), FAX_END_SIGNAL_LOST);
}

static void tick(struct fax_receiver *rx)
{
	double minutes = rx->options.max_minutes ? rx->options.max_minutes : FAX_DEFAULT_MINUTES;
	struct fax_signal *signal = &rx->signal;
	int64_t wanted;

	if (!fax_signal_add(signal, rx->audio)) {
		rx->finished(rx->context, &(struct fax_picture){ .no_memory = true },
			     FAX_END_ASKED);
		return;
	}
	if (rx->options.manual)
		rx->alive = signal->now;
	else
		run_automatically(rx);

	if (rx->receiving && signal->now - rx->take.begin >= SECONDS(60 * minutes)) {
		finish(rx, present_end(rx), FAX_END_LENGTH);
		if (rx->options.manual)
			fax_receiver_start(rx);
	}
	wanted = (rx->receiving ? rx->take.begin : signal->now) - HISTORY;
	if (wanted - signal->first > FORGET_INTERVAL)
		fax_signal_forget(signal, wanted);
}

void fax_receiver_feed(struct fax_receiver *rx, const float *samples, size_t count)
{
	while (count) {
		size_t piece = MIN(count, TICK_AUDIO - rx->audio_count);

		memcpy(rx->audio + rx->audio_count, samples, piece * sizeof(*samples));
		rx->audio_count = (rx->audio_count + piece) % TICK_AUDIO;
		if (!rx->audio_count)
			tick(rx);
		samples += piece;
		count -= piece;
	}
}

void fax_receiver_start(struct fax_receiver *rx)
{
	const struct fax_signal *signal = &rx->signal;

	if (rx->receiving)
		return;
	begin(rx, signal->now, signal->format.lpm, fax_period(signal->format.lpm));
	rx->alive = signal->now;
}

void fax_receiver_stop(struct fax_receiver *rx)
{
	static const float silence[TICK_AUDIO];

	if (rx->audio_count && fax_receiver_state(rx) == FAX_RECEIVING)
		fax_receiver_feed(rx, silence, TICK_AUDIO - rx->audio_count);
	if (rx->receiving)
		finish(rx, present_end(rx), FAX_END_ASKED);
}

enum fax_state fax_receiver_state(const struct fax_receiver *rx)
{
	int64_t now = rx->signal.now;

	if (!rx->receiving)
		return rx->start.end && now - rx->start.end < MIN_GAP ? FAX_START_TONE :
									FAX_WAITING;
	if (rx->doubtful_stop.end)
		return FAX_STOP_TONE;
	if (rx->take.phased && now - rx->take.begin < 2 * rx->take.period)
		return FAX_PHASING;
	return present_end(rx) < now ? FAX_FADED : FAX_RECEIVING;
}

bool fax_receiver_take(const struct fax_receiver *rx, struct fax_take *take)
{
	*take = rx->take;
	take->end = MAX(present_end(rx), take->begin);
	return rx->receiving;
}

struct fax_picture fax_receiver_draft(const struct fax_receiver *rx)
{
	struct fax_take take;

	if (!fax_receiver_take(rx, &take))
		return (struct fax_picture){ 0 };
	return fax_render(&rx->signal, take, &rx->options, true);
}
