// SPDX-License-Identifier: GPL-2.0-or-later
/* The screen of fxb wefax. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "cmd/fax/watch.h"
#include "program/alloc.h"
#include "ui/fields.h"
#include "ui/tuning_bar.h"

#define REFRESH_MS 1000
#define REFRESH_SHARE 10 /* on a slow machine, the preview gets at most a tenth of the time */
#define USUAL_MINUTES 10 /* the progress bar's first length */
#define PROGRESS_COLUMNS 20

/* Scaling pales thin lines and noise dims the paper, so these shares are made black, and white. */
#define BLACK_SHARE 0.03
#define WHITE_SHARE 0.1
#define MIN_SPREAD 64 /* greys */

struct view {
	struct watch *watch;
	struct picture *draft;
	size_t draft_lines;
	int64_t refresh_ms;
	unsigned int pictures; /* finished when the preview was made */
	struct picture *preview;
};

static void deepen(struct picture *picture)
{
	size_t count = picture->width * picture->height, darker = 0, brighter = 0;
	size_t histogram[PICTURE_WHITE + 1] = { 0 };
	int black = PICTURE_BLACK, white = PICTURE_WHITE;

	for (size_t i = 0; i < count; i++)
		histogram[picture->pixels[i]]++;
	while (white > PICTURE_WHITE - MIN_SPREAD &&
	       (brighter += histogram[white]) < WHITE_SHARE * count)
		white--;
	while (white - black > MIN_SPREAD && (darker += histogram[black]) < BLACK_SHARE * count)
		black++;
	for (size_t i = 0; i < count; i++)
		picture->pixels[i] = (CLAMP(picture->pixels[i], black, white) - black) *
				     PICTURE_WHITE / (white - black);
}

/* As wide as the area, so that a long picture scrolls. */
static void draw_picture(struct view *view, const struct picture *picture, struct area area)
{
	size_t width = area.columns, top;

	if (!view->preview || view->preview->width != width) {
		free(view->preview);
		view->preview = xcheck(picture_scale(picture, width,
						     picture->height * width / picture->width + 1));
		deepen(view->preview);
	}
	top = view->preview->height - MIN(view->preview->height, 2 * (size_t)area.rows);
	for (size_t y = top; y < view->preview->height; y += 2) {
		const uint8_t *upper = picture_row(view->preview, y);
		bool whole = y + 1 < view->preview->height;

		for (size_t x = 0; x < width; x++)
			draw_pixels(area, (y - top) / 2, x, upper[x],
				    whole ? upper[width + x] : PICTURE_BLACK);
	}
}

static void draw_state(const struct view *view, const struct modem_status *status, struct area area)
{
	const struct watch *watch = view->watch;
	double full_s = status->seconds > 60 * USUAL_MINUTES ?
				status->longest_s :
				MIN(status->longest_s, 60 * USUAL_MINUTES);
	struct fields fields = { 0 };

	fields_add(&fields, FIELD_VITAL, "%s", status->state);
	if (*status->format) {
		fields_split(&fields, FIELD_EXTRA, status->format);
		fields_add(&fields, FIELD_USEFUL, "line %zu", status->lines);
		fields_add(&fields, FIELD_USEFUL, "%d:%02d", (int)status->seconds / 60,
			   (int)status->seconds % 60);
		if (area.columns > 3 * PROGRESS_COLUMNS)
			draw_meter(area_take_right(&area, PROGRESS_COLUMNS), STYLE_GOOD,
				   status->seconds / full_s);
	}
	fields_add(&fields, FIELD_VITAL, "%u saved", watch->album.pictures - watch->unsaved);
	fields_draw_status(&fields, area);
}

static void draw_tuning(const struct watch *watch, struct area area)
{
	const struct setup *setup = &watch->port->setup;
	struct tuning_target target = setup_aim(setup);
	struct tuning_reading reading = tuning_measure(watch->spectrum, &target);

	if (port_status(watch->port).signal)
		reading.copy = COPY_GOOD;
	tuning_bar_draw(area, &target, &reading);
}

static void draw_paragraph(struct area *area, enum style style, const char *text)
{
	draw_wrapped(area_take_top(area, draw_wrapped_rows(text, area->columns)), style, text);
}

static void draw(void *context, struct area body)
{
	struct view *view = context;
	const struct watch *watch = view->watch;
	struct modem_status status = port_status(watch->port);
	const struct picture *picture = view->draft ? view->draft : watch->last;
	bool named = watch->album.current && (watch->album.open || !view->draft);

	draw_state(view, &status, area_take_top(&body, 1));
	draw_tuning(watch, area_take_top(&body, 1));
	draw_rule(area_take_top(&body, 1), named ? basename(watch->album.current) : "");
	if (picture) {
		draw_picture(view, picture, body);
		return;
	}
	area_take_top(&body, 1);
	area_take_left(&body, 1);
	draw_paragraph(&body, STYLE_NOTICE, "Pictures start by themselves, and are saved in");
	draw_paragraph(&body, STYLE_NOTICE, watch->album.folder);
	area_take_top(&body, 1);
	if (!watch->port->setup.mode->fm_width_hz)
		draw_paragraph(&body, STYLE_FAINT,
			       "Tune in USB, 1.9 kHz below the station's listed frequency.");
}

static void refresh(struct view *view)
{
	const struct watch *watch = view->watch;
	size_t lines = port_status(watch->port).lines;
	struct drawing draft;
	int64_t began_ms = monotonic_ms();

	if (view->pictures == watch->album.pictures &&
	    (lines == view->draft_lines || began_ms < view->refresh_ms))
		return;
	free(view->draft);
	free(view->preview);
	view->draft = port_draft(watch->port, &draft) ? draft.picture : NULL;
	view->preview = NULL;
	view->draft_lines = lines;
	view->pictures = watch->album.pictures;
	view->refresh_ms = began_ms + MAX(REFRESH_MS, REFRESH_SHARE * (monotonic_ms() - began_ms));
}

static int tick(void *context, struct error *err)
{
	struct view *view = context;

	(void)err;
	album_tend(&view->watch->album, view->watch->port);
	refresh(view);
	return 0;
}

static void save_now(struct view *view)
{
	struct watch *watch = view->watch;
	struct error err;

	if (album_keep(&watch->album, watch->port, &err))
		footer_flash("%s", err.text);
	else if (watch->album.open)
		footer_flash("saved so far as %s", basename(watch->album.current));
	else
		footer_flash("no picture is arriving; s starts one");
}

static int key(void *context, int pressed, struct error *err)
{
	struct view *view = context;

	(void)err;
	if (pressed == 's')
		port_command(view->watch->port, MODEM_START);
	else if (pressed == 'e')
		port_command(view->watch->port, MODEM_FINISH);
	else if (pressed == 'w')
		save_now(view);
	return 0;
}

int watch_on_screen(struct watch *watch, struct error *err)
{
	static const struct key_help help[] = {
		{ "s", "start a picture now" },
		{ "e", "end the picture and save it" },
		{ "w", "save it so far, and go on" },
		{ 0 },
	};
	struct view view = { .watch = watch };
	const struct screen_client client = {
		.title = "fxb wefax",
		.hints = "s start  e end  w save",
		.help = help,
		.port = watch->port,
		.context = &view,
		.draw = draw,
		.key = key,
		.tick = tick,
	};
	int result;

	watch->spectrum = xcheck(tuning_spectrum_create(FXB_AUDIO_HZ));
	result = screen_run(watch->card, &client, err);
	spectrum_destroy(watch->spectrum);
	watch->spectrum = NULL;
	free(view.draft);
	free(view.preview);
	return result;
}
