// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/scan/band.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/auto/auto.h"
#include "program/notice.h"
#include "ui/screen.h"

#define AUDIO_LOW_HZ 200
#define AUDIO_HIGH_HZ 3200
#define FIGURES_EVERY_S 0.5

/* The receivers follow a dial so far. */
#define SSB_NUDGE_HZ 15
#define FM_NUDGE_HZ 3000

static void take_audio(struct scan *scan, const struct block *block)
{
	scan->view.roster.now_s += (double)block->count / listener_rate_hz(&scan->listener);
	if (!(block->flags & FXB_AUDIO_KEYED))
		waterfall_feed(scan->view.waterfall, block->samples, block->count);
}

static void remember(void *history, const float *samples, size_t count, unsigned int flags)
{
	if (!(flags & FXB_AUDIO_KEYED))
		history_add(history, samples, count);
}

static void take_message(void *context, const union fxb_message *msg)
{
	struct scan *scan = context;

	if (msg->header.type == FXB_MSG_RX_AUDIO)
		stream_receive(&scan->stream, &msg->audio, remember, scan->history);
}

void scan_forget_audio(struct scan *scan)
{
	scan->stream = (struct stream){ 0 };
	scan->history->first = scan->history->now = 0;
}

void scan_take(void *context, const struct event *event)
{
	struct scan *scan = context;
	struct roster *roster = &scan->view.roster;

	if (event->kind == EVENT_AUDIO) {
		take_audio(scan, event->block);
	} else if (event->kind == EVENT_PICTURE) {
		char *line = gallery_save(&scan->gallery, scan->listener.port, event);

		roster_add_line(roster, event->track, line);
		free(line);
	} else if (event->kind == EVENT_NEWS) {
		if (!event->track || (roster->chosen && roster->chosen->track == event->track->id))
			notice("%s", event->words);
	} else if (event->track) {
		roster_take(roster, event);
	}
}

void scan_begin(struct scan *scan)
{
	const struct listener *listener = &scan->listener;
	struct scan_view *view = &scan->view;
	double rate_hz = listener_rate_hz(listener);

	view->iq = listener->input;
	view->low_hz = AUDIO_LOW_HZ;
	view->high_hz = AUDIO_HIGH_HZ;
	if (view->iq) {
		struct iq_band band = audio_input_band(listener->input);

		rate_hz = band.width_hz;
		view->low_hz = band.middle_hz - band.filled_hz / 2.0;
		view->high_hz = band.middle_hz + band.filled_hz / 2.0;
	}
	view->waterfall = waterfall_create_band(rate_hz, view->iq, view->low_hz, view->high_hz);
	view->roster.dial = scan->tracked_dial = scan->follower.dial;
}

static bool has_turned(struct vfo from, struct vfo to)
{
	return from.sideband != to.sideband ||
	       fabs(to.hz - from.hz) > (to.sideband == SIDEBAND_BOTH ? FM_NUDGE_HZ : SSB_NUDGE_HZ);
}

/* What the receivers still hold belongs to the old dial, so they end before the rows get the new. */
static int follow_dial(struct scan *scan, struct error *err)
{
	struct port *port = scan->listener.port;
	struct vfo dial = scan->follower.dial;
	struct setup setup = port->setup;

	if (dial.hz && scan->tracked_dial.hz && has_turned(scan->tracked_dial, dial)) {
		if (port_set(port, &setup, err))
			return -1;
		roster_detach(&scan->view.roster);
		scan_forget_audio(scan);
		scan->tracked_dial = dial;
	}
	if (!scan->tracked_dial.hz)
		scan->tracked_dial = dial;
	scan->view.roster.dial = dial;
	return 0;
}

static void take_figures(struct scan *scan)
{
	const struct track *tracks[AUTO_MOST_TRACKS];
	struct roster *roster = &scan->view.roster;

	if (roster->now_s - scan->figures_s < FIGURES_EVERY_S)
		return;
	scan->figures_s = roster->now_s;
	roster_follow(roster, tracks, auto_tracks(scan->listener.port->modem, tracks));
}

static int tick(void *context, struct error *err)
{
	struct scan *scan = context;

	if (screen_has_ended())
		return 0;
	/* A radio that another program has keyed is left in peace. */
	if (!listener_is_keyed(&scan->listener) && follower_poll(&scan->follower)) {
		if (follow_dial(scan, err))
			return -1;
		take_figures(scan);
	}
	scan->view.dial_awaited = scan->follower.wanted;
	gallery_tend(&scan->gallery, scan->listener.port);
	roster_expire(&scan->view.roster);
	return 0;
}

static enum card_result receive(void *context, int wait_ms, struct error *err)
{
	return listener_run(&((struct scan *)context)->listener, wait_ms, err);
}

static void take_end(void *context)
{
	roster_detach(&((struct scan *)context)->view.roster);
}

static int show(struct scan *scan, struct screen_client client, struct error *err)
{
	client.title = "fxb scan";
	client.context = scan;
	client.port = scan->listener.card ? scan->listener.port : NULL;
	client.source = scan->listener.spec;
	client.receive = receive;
	client.message = take_message;
	client.tick = tick;
	client.ended = take_end;
	return screen_run(scan->listener.card, &client, err);
}

static int open_chosen(struct scan *scan, struct error *err)
{
	if (!scan->view.roster.chosen)
		return fail(err, "there is no signal to open yet");
	scan->opening = scan->view.roster.picked = true;
	screen_leave();
	return 0;
}

static int take_band_key(void *context, int key, struct error *err)
{
	struct scan *scan = context;

	if (key == 'd')
		return follower_request(&scan->follower, err);
	return scan_view_key(&scan->view, key) ? open_chosen(scan, err) : 0;
}

static int take_band_mouse(void *context, const struct mouse *mouse, struct error *err)
{
	struct scan *scan = context;

	return scan_view_mouse(&scan->view, mouse) ? open_chosen(scan, err) : 0;
}

static void draw_band(void *context, struct area body)
{
	scan_view_draw(&((struct scan *)context)->view, body);
}

int scan_show_band(struct scan *scan, struct error *err)
{
	static const struct key_help help[] = {
		{ NULL, "Signals" },
		{ "Arrows", "choose one; so does the wheel" },
		{ "PgUp PgDn", "a page up or down" },
		{ "Home End", "the lowest, the highest" },
		{ "Enter", "open the terminal on it, or else its text; so does a click" },
		{ NULL, "Band" },
		{ "+ -", "zoom in on it, and out" },
		{ "Ctrl-P w", "waterfall on or off" },
		{ "d", "ask the radio for its dial" },
		{ 0 },
	};
	const struct screen_client client = {
		.hints = "Arrows choose  Enter open  +/- zoom",
		.help = help,
		.draw = draw_band,
		.key = take_band_key,
		.mouse = take_band_mouse,
	};

	scan->opening = false;
	return show(scan, client, err);
}

static bool leave_row(void *context)
{
	(void)context;
	screen_leave();
	return true;
}

static int take_row_key(void *context, int key, struct error *err)
{
	(void)err;
	if (key == KEY_RETURN)
		leave_row(context);
	return 0;
}

static void draw_row(void *context, struct area body)
{
	scan_view_draw_row(&((struct scan *)context)->view, body);
}

int scan_show_row(struct scan *scan, const char *advice, struct error *err)
{
	static const struct key_help help[] = {
		{ NULL, "One signal" },
		{ "Esc Enter", "back to the band, as quitting goes" },
		{ 0 },
	};
	const struct screen_client client = {
		.hints = "Esc back  PgUp/PgDn scroll",
		.help = help,
		.pane = scan_view_fresh_pane(&scan->view),
		.draw = draw_row,
		.key = take_row_key,
		.close_panel = leave_row,
	};
	int result;

	scan->view.advice = advice;
	result = show(scan, client, err);
	scan_view_fresh_pane(&scan->view); /* without the notices that it was given */
	return result;
}
