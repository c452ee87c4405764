// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/dial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/auto/likeness.h"
#include "modes/text.h"
#include "port/stream.h"

#define REPLAY_BLOCK LOOKOUT_SAMPLES(0.1)
#define TEXT_LAG LOOKOUT_SAMPLES(1) /* from a character's sound to its printing */
#define SETTLED_LOOK_S 6 /* between looks, while a known signal is being read */

/* Times since the last character. The second of each is for an open squelch. */
#define READING_S 2
#define OPEN_READING_S 10
#define PATIENCE_S 8 /* the history keeps what the rover misses meanwhile */
#define OPEN_PATIENCE_S 20

static uint64_t now(const struct dial *dial)
{
	return dial->lookout->history->now;
}

static bool lately(const struct dial *dial, uint64_t place, double seconds)
{
	return now(dial) - place < LOOKOUT_SAMPLES(seconds);
}

struct setup dial_heard(const struct dial *dial)
{
	const struct port *reader = dial_reader(dial);
	struct modem_status status = port_status(reader);
	struct setup setup = reader->setup;
	struct error out_of_range;

	if (status.found)
		memcpy(&setup.params, status.found, setup.mode->params_size);
	if (status.signal)
		setup_centre(&setup, status.center_hz, &out_of_range);
	return setup;
}

static bool fills(const struct verdict *signal, double hz)
{
	return hz >= signal->low_hz && hz <= signal->high_hz;
}

static bool covers(const struct verdict *signal, const struct setup *setup)
{
	struct tuning_target tones = setup_aim(setup);

	return fills(signal, tones.mark_hz) || fills(signal, tones.space_hz) ||
	       fills(signal, (tones.mark_hz + tones.space_hz) / 2);
}

const struct verdict *dial_signal(const struct dial *dial)
{
	const struct lookout *lookout = dial->lookout;
	struct setup heard = dial_heard(dial);
	const struct verdict *other = NULL;

	for (size_t i = 0; i < lookout->count; i++) {
		const struct verdict *signal = &lookout->signals[i];

		if (setups_agree(&heard, &signal->setup))
			return signal;
		if (covers(signal, &heard) && (!other || signal->snr_db > other->snr_db))
			other = signal;
	}
	return other;
}

static bool misreads(const struct dial *dial)
{
	const struct verdict *signal = dial_signal(dial);
	struct setup heard = dial_heard(dial);

	return signal && !setups_agree(&heard, &signal->setup);
}

static bool is_printing(const struct dial *dial)
{
	return dial->last_text &&
	       lately(dial, dial->last_text,
		      port_status(dial_reader(dial)).signal ? OPEN_READING_S : READING_S);
}

bool dial_is_astray(const struct dial *dial)
{
	struct setup heard = dial_heard(dial);

	return dial->rover && !setups_agree(&dial->port->setup, &heard);
}

struct tuning_reading dial_reading(const struct dial *dial)
{
	const struct port *reader = dial_reader(dial);
	struct modem_status status = port_status(reader);
	struct tuning_target target = setup_aim(&reader->setup);
	struct tuning_reading reading = tuning_measure(dial->lookout->spectrum, &target);
	double own_hz = status.center_hz - setup_number(&reader->setup, "center");
	double apart_hz = reading.signal ? fabs(reading.error_hz - own_hz) : INFINITY;
	double shift_hz = fabs(target.mark_hz - target.space_hz);
	bool on_one_tone = shift_hz && fabs(apart_hz - shift_hz) < target.width_hz / 2;

	if (port_busy(dial->port) && !port_is_arq(dial->port))
		return (struct tuning_reading){ .copy = COPY_SENDING };
	if (!is_printing(dial))
		return reading;

	reading.copy = COPY_DOUBTFUL;
	if (on_one_tone || misreads(dial) ||
	    !(status.signal || setup_number(&reader->setup, "squelch")))
		return reading;

	/* The receiver hears what is too weak for the spectrum, and knows which signal is its own. */
	if (apart_hz > target.width_hz)
		reading.error_hz = own_hz;
	reading.signal = true;
	reading.copy = COPY_GOOD;
	return reading;
}

static void pass_text(struct dial *dial, const struct event *event)
{
	bool counts = join_add(&dial->join, event->c);

	dial->last_text = dial->hearing;
	if (dial->repeats && counts &&
	    event->c != dial->shown.text[JOIN_CHARACTERS - dial->repeats]) {
		dial->repeats = 0;
		if (!dial->muted && event->c != LOST_CHARACTER)
			sink_text(&dial->sink, LOST_CHARACTER);
	}
	if (dial->repeats)
		dial->repeats -= counts;
	else if (!dial->muted)
		sink_put(&dial->sink, *event);
}

static void introduce(const struct dial *dial, const char *verb, const struct verdict *signal)
{
	const struct setup *setup = &dial_reader(dial)->setup;
	const char *words = signal ? signal->words : "";

	sink_news(&dial->sink, "%s %s at %.0f Hz%s%s", verb, setup->mode->name,
		  setup_number(setup, "center"), *words ? ": " : "", words);
}

static void from_rover(void *context, const struct event *event)
{
	struct dial *dial = context;

	if (event->kind == EVENT_FAILURE)
		sink_news(&dial->sink, "%s", event->words);
	if (event->kind != EVENT_TEXT)
		return;
	if (!dial->introduced && !dial->muted)
		introduce(dial, "reading", &dial->roved);
	dial->introduced = true;
	pass_text(dial, event);
}

static void replay(struct dial *dial, struct port *port, uint64_t from)
{
	const struct history *history = dial->lookout->history;

	dial->last_text = 0;
	dial->repeats = 0;
	dial->join = (struct join){ 0 };
	dial->hearing = MAX(from, MAX(history->first, dial->lookout->unbroken_from));
	while (dial->hearing < history->now) {
		const float *samples = history_at(history, dial->hearing);
		size_t count = MIN(history->now - dial->hearing, REPLAY_BLOCK);

		dial->hearing += count;
		port_feed(port, samples, count, false);
	}
	if (dial->port->ended)
		port_pause(port);
}

/* Stops showing whatever is being read, and notes how far that got. */
static void leave(struct dial *dial)
{
	struct visit visit = { dial_heard(dial), .left = now(dial) };

	if (dial->rover)
		port_decide_held(dial->rover);
	visit.last_text = dial->last_text;
	if (dial->rover || dial->at_home)
		dial->visits[dial->visit_count++ % DIAL_VISITS] = visit;
	port_close(dial->rover);
	dial->rover = NULL;
	dial->at_home = false;
	dial->last_text = 0;
	dial->repeats = 0;
}

static void hold(struct dial *dial)
{
	if (!dial->at_home)
		leave(dial);
	dial->at_home = true;
	dial->held = now(dial);
}

/* Where what has not been read of @signal begins. What another receiver read there was not it. */
static uint64_t unread_from(const struct dial *dial, const struct verdict *signal)
{
	uint64_t from = 0;

	for (size_t i = 0; i < MIN(dial->visit_count, DIAL_VISITS); i++) {
		const struct visit *visit = &dial->visits[i];

		if (setups_agree(&visit->setup, &signal->setup))
			from = MAX(from, visit->left);
		else if (covers(signal, &visit->setup))
			from = MAX(from, visit->last_text - MIN(visit->last_text, TEXT_LAG));
	}
	return from;
}

/* An answer on our own frequency comes first, then what has waited longest, then the strongest. */
static const struct verdict *next_to_read(const struct dial *dial)
{
	const struct lookout *lookout = dial->lookout;
	const struct verdict *own = dial->rover || dial->at_home ? dial_signal(dial) : NULL;
	const struct verdict *best = NULL;
	uint64_t best_from = UINT64_MAX;

	if (own && misreads(dial) && own->setup.mode->content == MODE_TEXT)
		return own;
	for (size_t i = 0; i < lookout->count; i++) {
		const struct verdict *signal = &lookout->signals[i];
		uint64_t from = unread_from(dial, signal);

		if (signal == own || signal->setup.mode->content != MODE_TEXT)
			continue;
		if (!from && setups_agree(&dial->port->setup, &signal->setup))
			return signal;
		if (!best || from < best_from ||
		    (from == best_from && signal->snr_db > best->snr_db)) {
			best = signal;
			best_from = from;
		}
	}
	return best;
}

static bool may_roam(const struct dial *dial)
{
	const struct port *reader = dial_reader(dial);
	double patience_s = port_status(reader).signal ? OPEN_PATIENCE_S : PATIENCE_S;

	if (!dial->automatic || (dial->at_home && lately(dial, dial->held, DIAL_HOLD_S)))
		return false;
	if ((!dial->at_home && !dial->rover) || misreads(dial))
		return true;
	if (dial->port->ended)
		return !is_printing(dial);
	return !lately(dial, MAX(dial->last_text, dial->arrived),
		       dial->at_home ? DIAL_HOLD_S : patience_s);
}

static void roam(struct dial *dial)
{
	const struct verdict *signal = may_roam(dial) ? next_to_read(dial) : NULL;
	struct error err;

	if (!signal)
		return;
	leave(dial);
	dial->rover = port_open(&signal->setup, &(struct sink){ dial, from_rover }, &err);
	if (!dial->rover || port_attend(dial->rover, &err)) {
		sink_news(&dial->sink, "%s", err.text);
		port_close(dial->rover);
		dial->rover = NULL;
		return;
	}
	dial->roved = *signal;
	dial->introduced = false;
	dial->arrived = now(dial);
	replay(dial, dial->rover, unread_from(dial, signal));
}

static void after_look(struct dial *dial, int result)
{
	if (result < 0)
		sink_news(&dial->sink, "there is no memory to recognise signals with");
	roam(dial);
}

static bool needs_look(const struct dial *dial)
{
	/* A call in ARQ must be answered on time. */
	if (port_is_arq(dial->port) && !dial->automatic)
		return false;
	return !lately(dial, dial->lookout->looked, SETTLED_LOOK_S) || !is_printing(dial) ||
	       !dial_signal(dial) || misreads(dial);
}

static void hear(struct dial *dial, const struct block *block)
{
	bool due = lookout_hear(dial->lookout, block);
	int result;

	dial->hearing = now(dial);
	if (port_busy(dial->port)) {
		hold(dial);
		return;
	}
	if (dial->rover) {
		if (block->flags & STREAM_GAP)
			port_mark_loss(dial->rover);
		port_feed(dial->rover, history_at(dial->lookout->history, now(dial) - block->count),
			  block->count, block->flags & STREAM_GAP);
	}

	if (dial->automatic)
		lookout_keep_up(dial->lookout);
	result = lookout_collect(dial->lookout);
	if (result)
		after_look(dial, result);
	if (due && needs_look(dial))
		lookout_begin(dial->lookout);
}

static void from_port(void *context, const struct event *event)
{
	struct dial *dial = context;

	if (event->kind == EVENT_AUDIO)
		hear(dial, event->block);
	if (event->kind == EVENT_TEXT && dial->at_home)
		pass_text(dial, event);
	/* Word of text that was refused matters only where that would have been shown. */
	else if (event->kind != EVENT_TEXT && (!event->status || (dial->at_home && !dial->muted)))
		sink_put(&dial->sink, *event);
}

static int to_port(void *context)
{
	return sink_next_char(&((struct dial *)context)->sink);
}

struct dial *dial_create(const struct sink *sink)
{
	struct dial *dial = calloc(1, sizeof(*dial));

	if (!dial)
		return NULL;
	dial->sink = *sink;
	dial->at_home = true;
	dial->lookout = lookout_create();
	if (dial->lookout)
		return dial;
	free(dial);
	return NULL;
}

struct sink dial_sink(struct dial *dial)
{
	return (struct sink){ dial, from_port, to_port };
}

int dial_take_port(struct dial *dial, struct port *port, struct error *err)
{
	dial->port = port;
	return port ? port_attend(port, err) : -1;
}

void dial_close(struct dial *dial)
{
	if (!dial)
		return;
	if (dial->port)
		port_decide_held(dial->rover ? dial->rover : dial->port);
	port_close(dial->rover);
	port_close(dial->port);
	lookout_destroy(dial->lookout);
	free(dial);
}

void dial_finish(struct dial *dial)
{
	after_look(dial, lookout_look(dial->lookout));
	if (dial->rover)
		port_finish(dial->rover);
}

void dial_set_automatic(struct dial *dial, bool automatic)
{
	if (automatic == dial->automatic)
		return;
	dial->automatic = automatic;
	if (!automatic || is_printing(dial) || port_busy(dial->port))
		hold(dial);
	else
		dial->at_home = false;
}

int dial_set(struct dial *dial, const struct setup *setup, struct error *err)
{
	struct tuning_target old = setup_aim(&dial->port->setup), tones = setup_aim(setup);
	bool moved = setup->mode != dial->port->setup.mode || tones.mark_hz != old.mark_hz ||
		     tones.space_hz != old.space_hz ||
		     setup_number(setup, "baud") != setup_number(&dial->port->setup, "baud");

	if (port_set(dial->port, setup, err))
		return -1;
	if (moved)
		hold(dial);
	return 0;
}

static int move_home(struct dial *dial, const struct setup *setup, struct error *err)
{
	if (port_restart(dial->port, setup, err))
		return -1;
	leave(dial);
	hold(dial);
	return 0;
}

/* Replays in silence, and takes the text up where @shown stopped. A doubtful join is marked. */
static void read_on(struct dial *dial, const struct join *shown)
{
	int lead;

	dial->muted = true;
	replay(dial, dial->port, 0);
	dial->muted = false;

	if (!join_meet(shown, &dial->join, &lead))
		sink_text(&dial->sink, LOST_CHARACTER);
	dial->shown = *shown;
	dial->repeats = MAX(-lead, 0);
	for (; lead > 0; lead--)
		sink_text(&dial->sink, dial->join.text[JOIN_CHARACTERS - lead]);
}

void dial_resume(struct dial *dial, const struct handover *handover)
{
	struct join shown = { 0 };

	for (const char *c = handover->text; *c; c++)
		join_add(&shown, *c);
	lookout_hear(dial->lookout, &handover->audio);
	read_on(dial, &shown);
	if (!handover->broken)
		return;
	port_mark_loss(dial->port);
	port_feed(dial->port, NULL, 0, true);
	dial->lookout->unbroken_from = now(dial);
}

static int take_over(struct dial *dial, const struct setup *setup, struct error *err)
{
	struct join shown = dial->join;
	int result;

	dial->muted = true;
	result = move_home(dial, setup, err);
	dial->muted = false;
	if (!result)
		read_on(dial, &shown);
	return result;
}

int dial_tune(struct dial *dial, const struct setup *setup, struct error *err)
{
	struct setup heard = dial_heard(dial);

	/* ARQ would answer calls that are long over. */
	if (setup->mode->abilities & MODE_ARQ)
		return dial_set(dial, setup, err);
	if (dial->last_text && setups_agree(&heard, setup))
		return take_over(dial, setup, err);

	if (move_home(dial, setup, err))
		return -1;
	if (misreads(dial))
		return 0;
	introduce(dial, "tuned to", dial_signal(dial));
	replay(dial, dial->port, 0);
	return 0;
}
