// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/audit.h"

#include "base/util.h"
#include "modes/auto/handover.h"
#include "modes/auto/wander.h"

#define LONGEST_HOLD BAND_TICKS(8)
#define RECEIVER_LAG BAND_TICKS(4) /* of text behind its signal, at the most */
#define AUDIT_EVERY BAND_TICKS(5)
#define AUDITED BAND_TICKS(3)
#define LONGEST_IDLE BAND_TICKS(60)

/* The odds of its own mode, on what it has heard since @from. */
static struct finding ask_again(struct crew *crew, const struct reader *reader, int64_t from)
{
	struct span span = reader_span(reader);
	struct contest contest = {
		.band = crew->band,
		.hump = { span.low_hz, span.high_hz, reader_last_finding(reader).peak_hz },
		.from = from,
		.to = crew->band->end,
		.others = crew_neighbours(crew),
		.only = reader_mode(reader),
		.own = span,
	};
	struct finding finding;

	if (contest_hold(&contest, &finding))
		sink_no_memory(&crew->sink);
	finding.power = reader->finding.power;
	return finding;
}

/* No spot has been recognised there, but an over may be too short or weak for that. */
static void decide_held(struct crew *crew, struct reader *reader)
{
	int64_t from = MAX((int64_t)reader->held.each[0].at - RECEIVER_LAG, reader->start);
	struct verdict verdict = ask_again(crew, reader, from).verdict;

	if (verdict.odds >= ODDS_SURE ?
		    reader_is_set_for(reader, &verdict.setup) :
		    verdict.odds > (held_is_scrap(&reader->held) ? ODDS_LIKELY : HELD_DOUBT))
		reader_trust(reader);
	reader->held.count = 0;
}

static bool has_held_enough(const struct reader *reader, int64_t now)
{
	const struct held *held = &reader->held;

	return now - (int64_t)held->each[0].at > LONGEST_HOLD ||
	       (!reader->track.status.signal &&
		now - (int64_t)held->each[held->count - 1].at > READER_QUIET);
}

/* AMTOR's squelch can stay open on another signal, of which it prints nothing. */
static bool seems_stuck(const struct reader *reader)
{
	const struct modem_status *status = &reader->track.status;

	return status->to_mark_hz != 0 && !status->occupied &&
	       reader->band->end - reader->printed > AUDITED;
}

/* Beside neighbours a short clip may misjudge the shift, and a wrong one would give no text. */
static bool goes_on_as(const struct reader *reader, const struct setup *setup)
{
	struct setup same_shift = *setup;
	struct error ignored;

	if (reader->band->end - reader->printed < BAND_TICKS(1) && setup_knob(setup, "shift"))
		knob_set(setup_knob(setup, "shift"), &same_shift.params,
			 setup_text(&reader->finding.verdict.setup, "shift").text, &ignored);
	return reader_is_set_for(reader, &same_shift);
}

/*
 * Another signal may have followed with no pause that the squelch noticed.
 * Returns whether that has changed the crew.
 */
static bool audit(struct crew *crew, struct reader *reader)
{
	struct finding finding = ask_again(crew, reader, crew->band->end - AUDITED);
	bool sure = finding.verdict.odds >= ODDS_SURE;
	int64_t vouched = reader->vouched;

	reader->vouched = crew->band->end;
	/* The odds were asked about a tone that it may have left. */
	if (!sure && wander_is_under_way(reader))
		return false;
	if (sure ? goes_on_as(reader, &finding.verdict.setup) :
		   finding.verdict.odds > (seems_stuck(reader) ? ODDS_LIKELY : -ODDS_SURE / 2))
		return false;
	reader_flush(reader, false);
	reader_doubt(reader, vouched);
	return sure && handover_adopt(crew, &finding,
				      handover_start(crew, &finding.verdict, vouched - AUDITED,
						     crew->band->end));
}

/*
 * A single tone's AFC would roam to the next station. A teleprinter listens on, as it may
 * only be idling or in a fade, and knows whether it is in letters or figures.
 */
static bool may_sleep(const struct reader *reader)
{
	return reader_prints_freely(reader) && reader->track.status.to_mark_hz == 0;
}

/* Returns whether the crew has changed, other than by losing that reader. */
static bool review(struct crew *crew, size_t index)
{
	struct reader *reader = crew->readers[index];
	int64_t now = crew->band->end, idle = now - MAX(reader->heard, reader->posted);

	if (reader_sleeps(reader)) {
		if (now - reader->heard > LONGEST_IDLE)
			crew_dismiss(crew, index, false);
	} else if (reader->held.count && !reader->astray) {
		if (has_held_enough(reader, now))
			decide_held(crew, reader);
	} else if (reader->trusted && reader_prints_freely(reader) && !reader->astray) {
		return reader->track.status.signal && now - reader->vouched > AUDIT_EVERY &&
		       audit(crew, reader);
	} else if (reader->astray || (may_sleep(reader) && idle > READER_QUIET)) {
		reader_sleep(reader);
	} else if (idle > LONGEST_IDLE && !reader->track.status.lines) {
		crew_dismiss(crew, index, false);
	}
	return false;
}

void audit_review(struct crew *crew)
{
	for (size_t i = crew->count; i--;)
		if (review(crew, i))
			return;
}

void audit_make_way(struct crew *crew)
{
	for (size_t i = 0; i < crew->count;) {
		struct reader *reader = crew->readers[i++];

		if (!reader->trusted || reader_mode(reader)->content != MODE_TEXT)
			continue;
		reader_flush(reader, false);
		if (crew->band->end - reader->vouched > AUDITED / 2 && audit(crew, reader))
			i = 0;
	}
}

void audit_flush(struct crew *crew, bool ended)
{
	for (size_t i = 0; i < crew->count; i++) {
		struct reader *reader = crew->readers[i];

		if (reader_sleeps(reader))
			continue;
		reader_flush(reader, ended);
		if (reader->held.count)
			decide_held(crew, reader);
		reader_end_over(reader);
	}
}
