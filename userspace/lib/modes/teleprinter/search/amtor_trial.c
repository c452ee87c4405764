// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * AMTOR has one speed and one format, and the FEC receiver tries both polarities
 * by itself. So running the real receivers costs little, and whatever they can
 * read can be found. The listener is run only on a signal with ARQ's cycle and
 * clock, since it would make a few blocks out of much else.
 */
#include "modes/teleprinter/search/amtor_trial.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/burst.h"
#include "modes/teleprinter/amtor/navtex.h"
#include "modes/teleprinter/search/speed.h"
#include "modes/teleprinter/shifts.h"

#define HEADER_LENGTH (sizeof(NAVTEX_START) + NAVTEX_ID_LENGTH) /* with its space */
#define HEADER_SLIPS 2 /* a lost FIGS costs both digits */
#define LONGEST_OPENING_S 11 /* NAVTEX has 10 s of phasing */

struct reading {
	char latest[HEADER_LENGTH + 1];
	size_t signs; /* characters that show, so far */
	bool header;
};

/* How many characters of @text are as in a header. */
static size_t header_fit(const char *text)
{
	static const char start[] = NAVTEX_START " ";
	const char *id = text + strlen(start);
	size_t fit = !!isupper(id[0]) + !!isupper(id[1]) + !!isdigit(id[2]) + !!isdigit(id[3]);

	for (size_t i = 0; start[i]; i++)
		fit += text[i] == start[i];
	return fit;
}

static void read_text(void *context, const struct event *event)
{
	struct reading *reading = context;

	if (event->kind != EVENT_TEXT || (event->c == LOST_CHARACTER && !reading->signs))
		return;
	memmove(reading->latest, reading->latest + 1, HEADER_LENGTH - 1);
	reading->latest[HEADER_LENGTH - 1] = event->c;
	reading->signs += event->c > ' ';
	reading->header |= header_fit(reading->latest) >= HEADER_LENGTH - HEADER_SLIPS;
}

/* Is there no text yet, or only as much as could begin a header? The clip may cut the last sign. */
static bool is_opening(const struct reading *reading)
{
	const char *text = reading->latest + HEADER_LENGTH;
	size_t slips = 0;

	if (reading->signs >= HEADER_LENGTH - 1)
		return false;
	for (size_t signs = 0; signs < reading->signs && text > reading->latest;)
		signs += *--text > ' ';
	for (size_t i = 0; text[i] && NAVTEX_START[i]; i++)
		slips += text[i] != NAVTEX_START[i];
	return slips <= 1;
}

static int run(const struct clip *clip, const struct receiver_kind *kind, struct fsk_params params,
	       struct reading *reading, struct fit *fit)
{
	struct receiver *receiver = malloc(kind->size);

	if (!receiver)
		return -1;
	params.tuning.afc = false;
	params.tuning.squelch = true;
	receiver_init(receiver, kind, &params, &(struct sink){ reading, read_text });
	receiver_receive(receiver, clip->samples, clip->count);
	kind->flush(receiver);
	*fit = (struct fit){ 0 };
	kind->fit(receiver, fit);
	free(receiver);
	return 0;
}

static int try_fec(const struct clip *clip, const struct wanted *wanted,
		   struct fsk_finding *finding)
{
	struct reading reading = { 0 };
	struct fit fit;

	if (run(clip, &fec_receiver, finding->params, &reading, &fit))
		return -1;
	if (fit.odds <= finding->odds)
		return 0;
	finding->kind = &fec_receiver;
	finding->odds = fit.odds;
	finding->params.reverse ^= fit.inverted && is_open(wanted, SEARCH_POLARITY);
	finding->navtex = reading.header;
	finding->opening = !reading.header && is_opening(&reading) &&
			   (reading.signs || fit.seconds < LONGEST_OPENING_S);
	return 0;
}

static int try_arq(const struct clip *clip, const struct wanted *wanted,
		   struct fsk_finding *finding)
{
	struct fsk_params other = finding->params;
	struct fit as_given, reversed = { 0 };
	struct reading reading = { 0 };
	double lead;

	other.reverse = !other.reverse;
	if (run(clip, &listen_receiver, finding->params, &reading, &as_given) ||
	    (is_open(wanted, SEARCH_POLARITY) &&
	     run(clip, &listen_receiver, other, &reading, &reversed)))
		return -1;
	lead = fabs(as_given.odds - reversed.odds);
	if (lead == 0)
		return 0;
	finding->kind = &listen_receiver;
	finding->odds = lead;
	finding->params.reverse ^= reversed.odds > as_given.odds;
	return 0;
}

int amtor_trial(const struct keying *keying, const struct wanted *wanted,
		struct fsk_finding *finding)
{
	double cycle_s = (double)CYCLE_TICKS / BIT_TICKS / keying->baud;
	double baud = finding->params.baud;
	struct speed speed =
		speed_measure(keying, baud * (1 - SAME_SPEED), baud * (1 + SAME_SPEED));
	bool in_bursts = wanted->kind == &listen_receiver || keying_has_cycle(keying, cycle_s);

	if (in_bursts && (speed.clocked || speed_is_kept(keying)) &&
	    try_arq(keying->clip, wanted, finding))
		return -1;
	if (finding->odds < ODDS_SURE && try_fec(keying->clip, wanted, finding))
		return -1;
	finding->plausible = finding->odds >= LIKELY_ODDS;
	return 0;
}
