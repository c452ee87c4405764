// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A glance at the spectrum now and then names lines, and dsp/carrier_signs.h
 * tells which are bare carriers. While there are any, each is fitted afresh to
 * the latest window six times a second, and only the middle of the window goes
 * out. So a tone is taken away only where it stays steady for half a second
 * more: a station that idles on one tone is back before it starts to key.
 */
#include "dsp/canceller.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/carrier_signs.h"
#include "dsp/lines.h"

#define HOP CARRIER_AHEAD /* samples between looks */
#define LAG ((CARRIER_WINDOW - HOP) / 2)
#define PATIENT_LAG (6 * HOP) /* by then a glance has seen any new line */
#define HEAD (3 * HOP) /* of a tone that may be the end of a signal */
#define KEPT (CARRIER_WINDOW + HEAD)
#define ROOM (KEPT + CARRIER_WINDOW)
#define LOOKS(seconds) ((unsigned int)((seconds)*CARRIER_RATE_HZ / HOP))
#define GLANCE_LOOKS 4
#define FIRST_LOOKS 3
#define NEW_LOOKS (CARRIER_WINDOW / HOP) /* after which a new line fills the window */
#define LONGEST_REST LOOKS(3)
#define KEPT_LOOKS LOOKS(10) /* after which a line is new again */
#define MOST_SUSPECTS 16
_Static_assert(CARRIER_WINDOW <= LINE_LONGEST_TEST, "a line is tested over the whole window");

#define SAME_HZ 12 /* from one glance to the next */
#define APART_HZ 4 /* a line nearer to a carrier is what is left of that */
#define OWN_HZ 8
#define OWN_LOOKS LOOKS(30) /* for which the tones that were last read are spared */
#define PROOF_LOOKS LOOKS(5) /* more than any receiver takes to miss its signal */

#define COMPANY_LOOKS 4

#define KEYING_DIP 0.65f
#define REVERSAL_DIP 1.3f

/* Shares of a line's power. */
#define NEW_NEAR 0.55f
#define NEW_NEAR_PSK 0.9f /* which has no line but when it idles */
#define KNOWN_NEAR 1.5f
#define SIDEBAND 4.0f /* FSK that repeats has weak lines, and a carrier so weak does no harm */
#define TWIN 0.25f
#define MUTED 0.1f
#define QUIET_BEFORE 0.3f
#define RISEN 2.5f
#define FAINTEST 1e-4f /* of the strongest */

struct known {
	struct carrier carrier;
	unsigned int proof; /* looks at which the receiver was reading something else */
	unsigned int company; /* and at which it was steady amid a signal */
	int from; /* the sample of the window at which it is first taken out */
};

/* A line that has been seen, and is no carrier so far. */
struct suspect {
	struct line line;
	unsigned int seen; /* the number of the look */
	unsigned int due; /* that of its next trial */
	unsigned int rest; /* looks */
	unsigned int awaited; /* up to this one */
};

/* What one look has done so far. */
struct look {
	bool eager; /* it tries every line */
	bool copied; /* @rest holds this window */
	bool waiting; /* an awaited line is there, but is no carrier yet */
};

struct canceller {
	struct outlet outlet;
	struct own_signal (*ask)(void *context);
	bool prompt, patient;
	struct own_signal own;
	double read_hz[2];
	unsigned int read_looks; /* for which those still count */

	unsigned int looks;
	struct line_finder *finder;
	struct suspect suspects[MOST_SUSPECTS];
	struct known known[CANCELLER_MOST]; /* the strongest first */
	size_t known_count;
	struct carrier_fit fit;

	unsigned int waits; /* looks for which it waits on any line at all */
	bool waiting; /* for a line to prove a carrier, with all the window held */
	size_t filled; /* this and the next two are places in @audio */
	size_t given;
	size_t looked; /* the end of the window that @rest was made from */
	float audio[ROOM];
	float rest[CARRIER_WINDOW + CARRIER_AHEAD]; /* the window, then zeros, less the carriers */
};

struct canceller *canceller_create(bool prompt, struct own_signal (*ask)(void *context),
				   struct outlet outlet)
{
	struct canceller *canceller = calloc(1, sizeof(*canceller));

	if (!canceller)
		return NULL;
	canceller->outlet = outlet;
	canceller->ask = ask;
	canceller->prompt = prompt;
	canceller->waits = FIRST_LOOKS;
	canceller->waiting = true;
	canceller->finder = line_finder_create(CARRIER_RATE_HZ);
	if (canceller->finder)
		return canceller;
	free(canceller);
	return NULL;
}

void canceller_destroy(struct canceller *canceller)
{
	if (canceller)
		line_finder_destroy(canceller->finder);
	free(canceller);
}

void canceller_be_patient(struct canceller *canceller)
{
	canceller->patient = !canceller->prompt;
}

static void give_cleaned(struct canceller *canceller, size_t from, size_t count)
{
	const float *rest = canceller->rest + (from + CARRIER_WINDOW - canceller->looked);
	const float *audio = canceller->audio + from;
	float cleaned[HOP];

	/* What has been blanked or muted holds no carrier. */
	for (size_t i = 0; i < count; i++)
		cleaned[i] =
			audio[i] == 0 ? 0 : rest[i] + (from + i < canceller->looked ? 0 : audio[i]);
	outlet_put(&canceller->outlet, cleaned, count);
}

static void give(struct canceller *canceller, size_t until)
{
	while (canceller->given < until) {
		size_t from = canceller->given, count = MIN(until - from, HOP);

		canceller->given += count;
		if (canceller->known_count)
			give_cleaned(canceller, from, count);
		else
			outlet_put(&canceller->outlet, canceller->audio + from, count);
	}
}

static void ask_receiver(struct canceller *canceller)
{
	canceller->own = canceller->ask(canceller->outlet.context);
	if (canceller->own.reading) {
		memcpy(canceller->read_hz, canceller->own.tones_hz, sizeof(canceller->read_hz));
		canceller->read_looks = OWN_LOOKS;
	} else if (canceller->read_looks) {
		canceller->read_looks--;
	}
}

static bool is_on_own_tone(const struct canceller *canceller, double hz)
{
	return canceller->read_looks && (fabs(hz - canceller->read_hz[0]) < OWN_HZ ||
					 fabs(hz - canceller->read_hz[1]) < OWN_HZ);
}

static bool may_be_taken(const struct own_signal *own, double hz)
{
	return hz > own->low_hz && hz < own->high_hz &&
	       (hz < own->spare_low_hz || hz > own->spare_high_hz);
}

static bool keys_only_phase(const struct own_signal *own)
{
	return own->twin_hz > 0 && !own->fsk;
}

/* Could the receiver's own kind of signal make such a line? Chance may give a dip. */
static bool is_modulated(const struct canceller *canceller, const struct carrier_signs *signs,
			 bool by_a_dip)
{
	const struct own_signal *own = &canceller->own;

	/* ARQ never dwells on a tone. */
	by_a_dip &= !canceller->prompt;
	if (own->twin_hz > 0 && carrier_fit_twin(&canceller->fit, own->twin_hz) > TWIN)
		return true;
	if (keys_only_phase(own))
		return by_a_dip && signs->dip > REVERSAL_DIP;
	return signs->keyed || (own->fsk && (signs->swung || signs->wide > SIDEBAND)) ||
	       (by_a_dip && signs->dip > KEYING_DIP);
}

static struct carrier_signs follow(struct canceller *canceller, struct carrier guess, bool rough)
{
	/* Only ARQ goes on listening while its radio transmits. */
	carrier_fit_hear(&canceller->fit, canceller->audio + canceller->looked - CARRIER_WINDOW,
			 rough ? HOP : 0, canceller->prompt ? MUTED * guess.power : 0);
	carrier_fit_follow(&canceller->fit, canceller->rest, guess, rough);
	return carrier_signs_of(&canceller->fit);
}

static void keep(struct canceller *canceller, struct known known)
{
	size_t place = canceller->known_count++;

	known.carrier = canceller->fit.carrier;
	for (; place && canceller->known[place - 1].carrier.power < known.carrier.power; place--)
		canceller->known[place] = canceller->known[place - 1];
	canceller->known[place] = known;
	carrier_fit_subtract(&canceller->fit, canceller->rest, known.from);
}

static void copy_window(struct canceller *canceller)
{
	memcpy(canceller->rest, canceller->audio + canceller->looked - CARRIER_WINDOW,
	       CARRIER_WINDOW * sizeof(float));
	memset(canceller->rest + CARRIER_WINDOW, 0, CARRIER_AHEAD * sizeof(float));
}

/* One that is proven to be another's is followed through its fades, and to its very end. */
static void follow_known(struct canceller *canceller)
{
	size_t count = canceller->known_count;

	canceller->known_count = 0;
	for (size_t i = 0; i < count; i++) {
		struct known known = canceller->known[i];
		bool elsewhere =
			canceller->own.reading && !is_on_own_tone(canceller, known.carrier.hz);
		struct carrier_signs signs;

		known.carrier.hz += known.carrier.hz_a_second * HOP / CARRIER_RATE_HZ;
		known.proof = elsewhere ? known.proof + 1 : 0;
		signs = follow(canceller, known.carrier, false);
		if (signs.near < KNOWN_NEAR && may_be_taken(&canceller->own, known.carrier.hz) &&
		    (known.proof > PROOF_LOOKS ||
		     !is_modulated(canceller, &signs, known.company < COMPANY_LOOKS))) {
			known.company = signs.company ? known.company + 1 : 0;
			known.from = MAX(known.from - HOP, 0);
			keep(canceller, known);
		}
	}
}

static bool is_known(const struct canceller *canceller, double hz)
{
	for (size_t i = 0; i < canceller->known_count; i++) {
		const struct carrier *carrier = &canceller->known[i].carrier;

		if (fabs(hz - carrier->hz) < APART_HZ + fabs(carrier->hz_a_second))
			return true;
	}
	return false;
}

static bool is_suspected(const struct canceller *canceller, const struct suspect *suspect,
			 double hz)
{
	return fabs(suspect->line.hz - hz) <= SAME_HZ &&
	       canceller->looks - suspect->seen <= KEPT_LOOKS;
}

/* The suspect at @hz, or else the one that has gone unseen for longest. */
static struct suspect *place_for(struct canceller *canceller, double hz)
{
	struct suspect *oldest = canceller->suspects;

	for (struct suspect *each = oldest; each < canceller->suspects + MOST_SUSPECTS; each++) {
		if (is_suspected(canceller, each, hz))
			return each;
		oldest = each->seen < oldest->seen ? each : oldest;
	}
	return oldest;
}

/* A new one is awaited until it has gone, or has had the time to fill the window. */
static struct suspect *note(struct canceller *canceller, const struct line *line)
{
	struct suspect *suspect = place_for(canceller, line->hz);

	if (!is_suspected(canceller, suspect, line->hz) ||
	    line->power > RISEN * suspect->line.power) {
		*suspect = (struct suspect){ .due = canceller->looks + GLANCE_LOOKS };
		if (canceller->patient && !is_on_own_tone(canceller, line->hz))
			suspect->awaited = canceller->looks + NEW_LOOKS;
	}
	suspect->line = (struct line){ line->hz, MAX(line->power, suspect->line.power) };
	suspect->seen = canceller->looks;
	return suspect;
}

/* A signal's own lines come up again and again, so each trial earns a longer rest. */
static bool is_due(const struct canceller *canceller, struct suspect *suspect)
{
	if (canceller->looks < suspect->due)
		return false;
	suspect->due = canceller->looks + suspect->rest;
	suspect->rest = MIN(suspect->rest + GLANCE_LOOKS / 2, LONGEST_REST);
	return true;
}

/* Was there as much at its frequency just before it was steady? It may be a stop bit, then. */
static bool ends_a_signal(const struct canceller *canceller)
{
	size_t start = canceller->looked - CARRIER_WINDOW, from = start - MIN(start, HEAD);
	const struct carrier *carrier = &canceller->fit.carrier;

	/* The hop just ahead of the window may hold the carrier itself. */
	return start > from + HOP && carrier_power_in(canceller->audio + from, start - from - HOP,
						      carrier->hz) > QUIET_BEFORE * carrier->power;
}

static bool admit(struct canceller *canceller, const struct line *line, struct look *look)
{
	struct known known = { 0 };
	struct carrier_signs signs;
	double hz;

	if (!look->copied)
		copy_window(canceller);
	look->copied = true;
	signs = follow(canceller, (struct carrier){ line->hz, 0, line->power }, true);
	hz = canceller->fit.carrier.hz;
	if (signs.near > (keys_only_phase(&canceller->own) ? NEW_NEAR_PSK : NEW_NEAR) ||
	    is_known(canceller, hz) || is_modulated(canceller, &signs, true) ||
	    (!signs.company && is_on_own_tone(canceller, hz)))
		return false;
	known.from = ends_a_signal(canceller) ? HEAD : carrier_fit_onset(&canceller->fit, HOP);
	keep(canceller, known);
	return true;
}

/* The end of the window, with the known carriers taken out. */
static const float *window_end(const struct canceller *canceller, const struct look *look)
{
	return look->copied ? canceller->rest + CARRIER_WINDOW :
			      canceller->audio + canceller->looked;
}

static void try_line(struct canceller *canceller, const struct line *line, struct look *look)
{
	const float *end = window_end(canceller, look);
	struct suspect *suspect;
	bool awaited;

	if (!may_be_taken(&canceller->own, line->hz) || is_known(canceller, line->hz) ||
	    !line_is_steady(canceller->finder, end - LINE_FINDER_SIZE, LINE_FINDER_SIZE, line->hz))
		return;
	suspect = note(canceller, line);
	awaited = canceller->looks < suspect->awaited || (canceller->waiting && canceller->waits);
	if (!awaited && !look->eager && !is_due(canceller, suspect))
		return;

	/* ARQ's own bursts make holes in every carrier. */
	if ((canceller->prompt ||
	     line_is_steady(canceller->finder, end - CARRIER_WINDOW, CARRIER_WINDOW, line->hz)) &&
	    admit(canceller, line, look))
		suspect->rest = 0;
	else
		look->waiting |= awaited;
}

/* Returns whether it found a carrier, which may have hidden others. */
static bool glance(struct canceller *canceller, struct look *look)
{
	size_t before = canceller->known_count;
	float strongest = before ? canceller->known[0].carrier.power : 0;
	struct line lines[CANCELLER_MOST];
	size_t count = line_finder_run(
		canceller->finder, window_end(canceller, look) - LINE_FINDER_SIZE,
		canceller->own.low_hz, canceller->own.high_hz, lines, ARRAY_SIZE(lines));

	for (size_t i = 0; i < count && canceller->known_count < CANCELLER_MOST; i++)
		if (lines[i].power > FAINTEST * MAX(strongest, lines[0].power))
			try_line(canceller, &lines[i], look);
	return canceller->known_count > before;
}

static void take_look(struct canceller *canceller)
{
	size_t before = canceller->known_count;
	struct look look = { .copied = before };

	canceller->looks++;
	canceller->looked = canceller->filled;
	ask_receiver(canceller);
	if (look.copied)
		copy_window(canceller);
	follow_known(canceller);

	look.eager = canceller->known_count < before || canceller->filled == CARRIER_WINDOW;
	if (look.eager || canceller->waiting || canceller->looks % GLANCE_LOOKS == 0)
		while (glance(canceller, &look))
			look.eager = true;
	canceller->waiting = look.waiting;
	canceller->waits -= !!canceller->waits;
}

static size_t held_back(const struct canceller *canceller)
{
	if (canceller->waiting)
		return CARRIER_WINDOW - HOP;
	if (canceller->patient)
		return PATIENT_LAG - (canceller->known_count ? HOP : 0);
	return canceller->known_count ? LAG : 0;
}

static void slide(struct canceller *canceller)
{
	size_t gone = ROOM - KEPT;

	memmove(canceller->audio, canceller->audio + gone, KEPT * sizeof(float));
	canceller->filled -= gone;
	canceller->given -= gone;
	canceller->looked -= gone;
}

/* An operator should soon learn whether the channel is in use. */
static void wait_only_for_lines(struct canceller *canceller)
{
	struct line line;

	if (canceller->patient || !canceller->waiting)
		return;
	ask_receiver(canceller);
	if (!line_finder_run(canceller->finder, canceller->audio, canceller->own.low_hz,
			     canceller->own.high_hz, &line, 1))
		canceller->waiting = false;
}

/* A window starts with the first sound. */
static size_t pass_silence(const struct canceller *canceller, const float *samples, size_t count)
{
	size_t silent = 0;

	while (silent < count && samples[silent] == 0)
		silent++;
	outlet_put(&canceller->outlet, samples, silent);
	return silent;
}

void canceller_put(struct canceller *canceller, const float *samples, size_t count)
{
	for (size_t done = 0, piece; done < count; done += piece) {
		piece = canceller->filled ? 0 :
					    pass_silence(canceller, samples + done, count - done);
		if (piece)
			continue;
		piece = MIN(count - done, HOP - canceller->filled % HOP);
		memcpy(canceller->audio + canceller->filled, samples + done, piece * sizeof(float));
		canceller->filled += piece;
		if (canceller->prompt || !held_back(canceller))
			give(canceller, canceller->filled);
		if (canceller->filled == LINE_FINDER_SIZE)
			wait_only_for_lines(canceller);
		if (canceller->filled % HOP || canceller->filled < CARRIER_WINDOW)
			continue;

		take_look(canceller);
		give(canceller, canceller->filled - held_back(canceller));
		if (canceller->filled == ROOM)
			slide(canceller);
	}
}

void canceller_flush(struct canceller *canceller)
{
	give(canceller, canceller->filled);
}

void canceller_break(struct canceller *canceller)
{
	canceller_flush(canceller);
	if (canceller->prompt)
		return;
	canceller->waits = FIRST_LOOKS;
	canceller->waiting |= canceller->known_count || canceller->patient;
	canceller->filled = canceller->given = canceller->known_count = 0;
}
