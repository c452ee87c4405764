// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/search/odds.h"

#include <math.h>

#include "base/util.h"
#include "modes/table.h"
#include "modes/teleprinter/amtor/bulletin.h"
#include "modes/teleprinter/search/identify.h"

#define SNR_BANDWIDTH_HZ 3000
#define OPENING_ODDS (0.75 * ODDS_SURE) /* phasing is followed by NAVTEX or by plain FEC */

/* Beyond either tone, in bauds, down to -25 dB. A wider shift has stronger sidebands. */
#define LEAST_SKIRT 0.6
#define SKIRT_PER_INDEX 0.3
#define WIDEST_SKIRT 2.0

static const struct mode *mode_of(const struct fsk_finding *found)
{
	if (found->kind == &baudot_receiver)
		return &rtty_mode;
	if (found->kind == &ascii_receiver)
		return &ascii_mode;
	return found->kind == &listen_receiver ? &amtor_listen_mode : &amtor_fec_mode;
}

static struct setup setup_for(const struct fsk_finding *found)
{
	struct setup setup = found->navtex ? bulletin_setup() : setup_of(mode_of(found));
	struct fsk_params *params = (struct fsk_params *)&setup.params;

	params->tuning.center_hz = found->params.tuning.center_hz;
	params->shift_hz = found->params.shift_hz;
	params->baud = found->params.baud;
	params->reverse = found->params.reverse;
	params->data_bits = found->params.data_bits;
	params->parity = found->params.parity;

	/* That starts no search. It lets the text show if the station unshifts after all. */
	if (found->kind == &baudot_receiver && guess_habits(params))
		params->tuning.search = SEARCH_FORMAT;
	return setup;
}

static void describe(const struct fsk_finding *found, struct verdict *verdict)
{
	const struct fsk_params *params = &found->params;
	double skirt = LEAST_SKIRT + SKIRT_PER_INDEX * params->shift_hz / params->baud;
	double reach_hz = params->shift_hz / 2 + fmin(skirt, WIDEST_SKIRT) * params->baud;

	verdict->setup = setup_for(found);
	verdict->center_hz = params->tuning.center_hz;
	verdict->low_hz = fmax(verdict->center_hz - reach_hz, 0);
	verdict->high_hz = fmin(verdict->center_hz + reach_hz, CLIP_RATE_HZ / 2.0);
	verdict->snr_db = 10 * log10(fmax(found->power / found->noise, 1) / SNR_BANDWIDTH_HZ);
	append(verdict->words, sizeof(verdict->words), "%.4g baud, shift %.0f Hz%s", params->baud,
	       params->shift_hz, params->reverse ? ", reverse" : "");
	append_format(verdict->words, sizeof(verdict->words), found);
}

int teleprinter_odds(const struct clip *clip, struct verdict *verdict)
{
	static const struct wanted any = { .params.tuning.search = SEARCH_ALL };
	struct fsk_finding found;

	if (identify(clip, &any, &found))
		return -1;
	verdict->odds = found.opening ? fmin(found.odds, OPENING_ODDS) : found.odds;
	if (verdict->odds > 0)
		describe(&found, verdict);
	return 0;
}
