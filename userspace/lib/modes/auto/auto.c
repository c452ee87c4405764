// SPDX-License-Identifier: GPL-2.0-or-later
/* One band, a watch that finds the signals in it, and a crew that reads them. */
#include "modes/auto/auto.h"

#include <stdlib.h>

#include "base/util.h"
#include "dsp/blanker.h"
#include "modes/auto/audit.h"
#include "modes/auto/watch.h"
#include "modes/table.h"
#include "modes/text.h"

#define AUDIO_RATE_HZ 48000
#define HISTORY_S 30
#define SAME_GAP BAND_TICKS(0.5)

struct auto_params {
	size_t signals;
	bool iq;
	double middle_hz;
	double home_hz;
};

struct scan {
	struct modem modem;
	struct blanker *blanker;
	struct band *band;
	struct crew crew;
	struct watch watch;
	uint64_t samples;
	int64_t last_gap;
};

static struct scan *scan_of(const struct modem *modem)
{
	return container_of(modem, struct scan, modem);
}

static void auto_destroy(struct modem *modem)
{
	struct scan *scan = scan_of(modem);

	crew_release(&scan->crew);
	band_destroy(scan->band);
	blanker_destroy(scan->blanker);
	free(scan);
}

static void look(struct scan *scan, bool hurry)
{
	if (watch_look(&scan->watch, hurry))
		sink_no_memory(&scan->crew.sink);
}

static void hear(void *context, const float *samples, size_t count)
{
	struct scan *scan = context;

	for (size_t done = 0; done < count;) {
		int64_t frames = scan->band->frames;

		done += band_add(scan->band, samples + done, count - done);
		if (scan->band->frames == frames)
			continue;
		crew_run(&scan->crew);
		if (frames && frames % WATCH_EVERY == 0) {
			look(scan, false);
			audit_review(&scan->crew);
		}
	}
}

static struct modem *auto_create(const struct mode *mode, const void *own, const struct sink *sink)
{
	const struct auto_params *params = own;
	struct scan *scan = calloc(1, sizeof(*scan));

	if (!scan)
		return NULL;
	scan->modem.mode = mode;
	scan->band = band_create(mode->rate_hz, params->iq, params->middle_hz, HISTORY_S);
	scan->crew.band = scan->band;
	scan->crew.sink = *sink;
	scan->crew.most = params->signals;
	scan->crew.per_tick = mode->rate_hz / BAND_TICK_HZ;
	scan->watch.crew = &scan->crew;
	scan->watch.home_hz = params->home_hz;
	scan->blanker = blanker_create(mode->rate_hz, false, (struct outlet){ scan, hear });
	if (scan->band && scan->blanker)
		return &scan->modem;
	auto_destroy(&scan->modem);
	return NULL;
}

static void auto_receive(struct modem *modem, const float *samples, size_t count)
{
	struct scan *scan = scan_of(modem);

	scan->samples += count;
	blanker_put(scan->blanker, samples, count);
}

static void auto_gap(struct modem *modem)
{
	struct scan *scan = scan_of(modem);
	int64_t now = (int64_t)(scan->samples / scan->crew.per_tick);

	if (now - scan->last_gap > SAME_GAP)
		crew_note_gap(&scan->crew, now);
	scan->last_gap = now;
}

static void decide(struct scan *scan, bool ended)
{
	blanker_flush(scan->blanker);
	band_hurry(scan->band);
	crew_run(&scan->crew);
	audit_make_way(&scan->crew);
	look(scan, true);
	audit_flush(&scan->crew, ended);
}

static void auto_flush(struct modem *modem)
{
	decide(scan_of(modem), false);
}

static void auto_finish(struct modem *modem)
{
	decide(scan_of(modem), true);
}

/* The one that has been drawing longest, or NULL. */
static const struct reader *painter(const struct scan *scan)
{
	for (size_t i = 0; i < scan->crew.count; i++)
		if (scan->crew.readers[i]->track.status.lines)
			return scan->crew.readers[i];
	return NULL;
}

static void auto_status(const struct modem *modem, struct modem_status *status)
{
	const struct scan *scan = scan_of(modem);
	const struct reader *reader = painter(scan);

	*status = reader ? reader->track.status : (struct modem_status){ 0 };
	for (size_t i = 0; i < scan->crew.count; i++)
		status->signal |= scan->crew.readers[i]->trusted;
	status->state = status->signal ? "receiving" : "searching";
}

static bool auto_draft(const struct modem *modem, struct drawing *drawing)
{
	const struct reader *reader = painter(scan_of(modem));

	if (!reader || !reader_mode(reader)->draft(reader->modem, drawing))
		return false;
	drawing->begin_s += (double)reader->start / BAND_TICK_HZ;
	return true;
}

size_t auto_tracks(const struct modem *modem, const struct track *tracks[AUTO_MOST_TRACKS])
{
	const struct crew *crew = &scan_of(modem)->crew;
	size_t count = 0;

	for (size_t i = 0; i < crew->count; i++)
		if (crew->readers[i]->announced)
			tracks[count++] = &crew->readers[i]->track;
	return count;
}

static const struct option_spec auto_options[] = {
	{ "signals", OPTION_INTEGER, "N",
	  "read so many at once, at the most (default 100); past that, the weakest are dropped", 1,
	  AUTO_MOST_SIGNALS },
	{ 0 },
};

static int read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct auto_params *params = own;

	(void)use;
	(void)err;
	params->signals = (size_t)args_integer(args, "signals", (long)params->signals);
	return 0;
}

static const struct auto_params defaults = { AUTO_USUAL_SIGNALS };

#define AUTO_MODE(rate)                                                                           \
	.name = "auto", .content = MODE_ANYTHING, .rate_hz = (rate), .pause_ms = TEXT_PAUSE_MS,   \
	MODE_DEFAULTS(defaults), .read_options = read_options, .create = auto_create,             \
	.destroy = auto_destroy, .status = auto_status, .receive = auto_receive, .gap = auto_gap, \
	.flush = auto_flush, .finish = auto_finish, .draft = auto_draft

const struct mode auto_mode = {
	AUTO_MODE(AUDIO_RATE_HZ),
	.usage[MODE_DECODE] = {
		.summary = "every signal in the audio or IQ, in whatever mode",
		.details = "Each line begins with its signal's frequency and mode, and standard error says what was found. Pictures need -o. Of IQ, up to 192 kHz round --offset are searched.",
		.example = "fxb decode auto band.wav\n"
			   "fxb decode auto --iq --json 20m.wav",
		.options = { auto_options },
	},
};

void auto_take_iq(struct setup *setup, unsigned int width_hz, double middle_hz, double home_hz)
{
	static const struct mode on_iq[] = { { AUTO_MODE(2 * 48000) }, { AUTO_MODE(2 * 192000) } };
	struct auto_params *params = (struct auto_params *)(void *)&setup->params;

	setup->mode = &on_iq[2 * width_hz > on_iq[0].rate_hz];
	*params = (struct auto_params){ params->signals, true, middle_hz, home_hz };
}
