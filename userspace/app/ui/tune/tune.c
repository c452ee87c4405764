// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/tune/tune.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/cross_scope.h"
#include "modes/tone.h"
#include "port/lookout.h"
#include "port/on_card.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "ui/fields.h"
#include "ui/tuning_bar.h"
#include "ui/waterfall.h"

#define STEP_HZ 10
#define LEVEL_STEP_PERCENT 5
#define METER_FLOOR_DB (-60.0)
#define QUIET_DB (-40.0)
#define CLIP_WARNING_SAMPLES (2 * FXB_AUDIO_HZ)
#define METER_NAME_COLUMNS 15
#define METER_WORDS_COLUMNS 33
#define SCOPE_SHARE_OF_WIDTH 0.4

struct tune {
	struct card *card;
	struct port *port;
	struct preset preset;
	double tone_s;
	bool zoom;

	struct lookout *lookout;
	struct waterfall *waterfall;
	struct area spectrum_area; /* with the waterfall, as last drawn */
	struct cross_scope scope;
	uint64_t clipped_until;
};

static void aim(struct tune *tune)
{
	const struct tuning_target *target = &tune->preset.target;

	cross_scope_tune(&tune->scope, FXB_AUDIO_HZ, target->mark_hz, target->space_hz);
}

static void take_audio(struct tune *tune, const struct block *block)
{
	/* Our own tone is measured too. With no memory for a look, nothing is called in tune. */
	if (block->flags & FXB_AUDIO_KEYED)
		spectrum_feed(tune->lookout->spectrum, block->samples, block->count);
	if (lookout_hear(tune->lookout, block) && !port_busy(tune->port))
		lookout_begin(tune->lookout);
	lookout_collect(tune->lookout);
	waterfall_feed(tune->waterfall, block->samples, block->count);
	cross_scope_feed(&tune->scope, block->samples, block->count);
	if (block->flags & FXB_AUDIO_CLIPPED)
		tune->clipped_until = tune->port->clock + CLIP_WARNING_SAMPLES;
}

static void take_event(void *context, const struct event *event)
{
	if (event->kind == EVENT_AUDIO)
		take_audio(context, event->block);
	else if (event->kind == EVENT_NEWS)
		notice("%s", event->words);
	else if (event->kind == EVENT_CUT)
		notice("the tone has stopped: %s", event->words);
}

static void stop(void *context)
{
	struct tune *tune = context;

	port_abort(tune->port);
}

static void ended(void *context)
{
	lookout_look(((struct tune *)context)->lookout);
}

/* Returns the area that is left for remarks. */
static struct area draw_level(struct area row, enum style style, double level_db)
{
	struct area words;

	area_take_left(&row, METER_NAME_COLUMNS);
	words = area_take_right(&row, MIN(METER_WORDS_COLUMNS, row.columns * 2 / 3));
	draw_meter(row, style, 1 - level_db / METER_FLOOR_DB);
	area_take_left(&words, draw_text(words, 0, 1, STYLE_PLAIN, "%3ld dB  ",
					 lround(fmax(level_db, -99))));
	return words;
}

static void draw_remark(struct area area, enum style style, const char *fault, const char *cure)
{
	if (draw_text_width(fault) + draw_text_width(cure) + 2 <= area.columns)
		draw_text(area, 0, 0, style, "%s: %s", fault, cure);
	else if (draw_text_width(fault) <= area.columns)
		draw_text(area, 0, 0, style, "%s", fault);
}

static void draw_input(const struct tune *tune, struct area row)
{
	double peak_db = 20 * log10((fxb_le16(card_state(tune->card)->peak) + 0.1) / INT16_MAX);
	bool clipping = tune->port->clock < tune->clipped_until;
	struct area remark = draw_level(row, clipping ? STYLE_WARNING : STYLE_GOOD, peak_db);

	draw_text(row, 0, 1, STYLE_FAINT, "Input peak");
	if (clipping)
		draw_remark(remark, STYLE_ALERT, "CLIPPING", "turn it down");
	else if (peak_db < QUIET_DB && !screen_has_ended())
		draw_remark(remark, STYLE_WARNING, "quiet", "turn it up");
}

static void draw_tone_level(struct area row, const char *name, double hz, double level_db)
{
	draw_text(row, 0, 1, STYLE_FAINT, "%-5s %4.0f Hz", name, hz);
	draw_level(row, STYLE_GOOD, level_db);
}

static uint8_t cell_dots(const uint8_t *dots, int size, int row, int column)
{
	const uint8_t *corner = &dots[row * DOTS_DOWN * size + column * DOTS_ACROSS];
	uint8_t cell = 0;

	for (int y = 0; y < DOTS_DOWN; y++)
		for (int x = 0; x < DOTS_ACROSS; x++)
			cell |= corner[y * size + x] << (y * DOTS_ACROSS + x);
	return cell;
}

/* Takes a square from the left of @area: a cell is about twice as high as it is wide. */
static void draw_scope(const struct tune *tune, struct area *area)
{
	int rows = MIN(area->rows - 1, (int)(SCOPE_SHARE_OF_WIDTH * area->columns) / 2);
	int size = rows * DOTS_DOWN;
	struct area square;
	uint8_t *dots;

	if (rows < 3)
		return;
	square = area_take_left(area, size / DOTS_ACROSS);
	draw_fill(area_take_left(area, 1), STYLE_FAINT, U'│');
	draw_rule(area_take_top(&square, 1), "Scope: an upright +");
	area_take_top(&square, (square.rows - rows) / 2);

	dots = xcalloc(size, size);
	cross_scope_plot(&tune->scope, dots, size);
	for (int row = 0; row < rows; row++)
		for (int column = 0; column < square.columns; column++)
			draw_dots(square, row, column, STYLE_GOOD,
				  cell_dots(dots, size, row, column));
	free(dots);
}

static void draw_settings(const struct tune *tune, struct area row)
{
	const struct tuning_target *target = &tune->preset.target;
	struct modem_status status = port_status(tune->port);
	struct fields fields = { 0 };

	if (status.sending)
		fields_add(&fields, FIELD_VITAL, "TONE for %.0f s", ceil(status.seconds));
	fields_add(&fields, FIELD_VITAL, "%s", tune->preset.name);
	fields_add(&fields, FIELD_VITAL, "centre %.0f Hz",
		   (target->mark_hz + target->space_hz) / 2);
	fields_add(&fields, FIELD_USEFUL, "shift %.0f Hz",
		   fabs(target->mark_hz - target->space_hz));
	fields_add(&fields, FIELD_USEFUL, "%s", target->lsb ? "LSB" : "USB");
	fields_add(&fields, status.sending ? FIELD_VITAL : FIELD_EXTRA, "TX level %u%%",
		   card_setting(tune->card, FXB_SET_TX_LEVEL));
	fields_draw_status(&fields, row);
}

static void draw(void *context, struct area body)
{
	struct tune *tune = context;
	const struct preset *preset = &tune->preset;
	struct tuning_reading reading = tuning_measure(tune->lookout->spectrum, &preset->target);

	if (lookout_confirms(tune->lookout, &preset->target, reading.error_hz))
		reading.copy = COPY_GOOD;
	draw_settings(tune, area_take_bottom(&body, 1));
	tuning_bar_draw(area_take_top(&body, 1), &preset->target, &reading);
	draw_tone_level(area_take_top(&body, 1), preset->mark_name, preset->target.mark_hz,
			reading.mark_db);
	draw_tone_level(area_take_top(&body, 1), preset->space_name, preset->target.space_hz,
			reading.space_db);
	draw_input(tune, area_take_top(&body, 1));
	tune->spectrum_area = (struct area){ 0 };
	if (body.rows < 3)
		return;

	draw_scope(tune, &body);
	draw_rule(area_take_top(&body, 1), "Spectrum");
	tune->spectrum_area = body;
	waterfall_aim(tune->waterfall, &preset->target, tune->zoom);
	for (size_t i = 0; i < tune->lookout->count; i++)
		waterfall_mark(tune->waterfall, tune->lookout->signals[i].center_hz, STYLE_NOTICE,
			       tune->lookout->signals[i].setup.mode->name);
	waterfall_draw_spectrum(tune->waterfall, area_take_top(&body, body.rows * 2 / 5));
	waterfall_draw(tune->waterfall, body);
}

static void move_tones(struct tuning_target *target, double step_hz)
{
	if (fmin(target->mark_hz, target->space_hz) + step_hz < TUNE_LOWEST_HZ ||
	    fmax(target->mark_hz, target->space_hz) + step_hz > TUNE_HIGHEST_HZ)
		return;
	target->mark_hz += step_hz;
	target->space_hz += step_hz;
}

static void start_tone(struct tune *tune, double first_hz, double second_hz)
{
	struct tone_params params = { { first_hz, second_hz }, tune->preset.baud, tune->tone_s };
	struct setup setup = { &tone_mode };
	struct error err;

	memcpy(&setup.params, &params, sizeof(params));
	if (port_set(tune->port, &setup, &err) || port_start(tune->port, &err))
		notice("%s", err.text);
}

static void change_level(struct tune *tune, int step)
{
	int level = (int)card_setting(tune->card, FXB_SET_TX_LEVEL) + step;
	struct error err;

	if (card_set(tune->card, FXB_SET_TX_LEVEL, CLAMP(level, 0, 100), &err))
		notice("%s", err.text);
}

static const struct preset *preset_after(const char *name)
{
	/* The commonest first. */
	static const char *const round_trip[] = { "rtty",	"weather",   "amtor", "packet",
						  "packet-hf",	"fax",	     "sstv",  "amateur-75",
						  "weather-lf", "commercial" };
	size_t index = ARRAY_SIZE(round_trip) - 1;

	while (index && strcmp(round_trip[index], name) != 0)
		index--;
	return preset_find(round_trip[(index + 1) % ARRAY_SIZE(round_trip)]);
}

static int take_key(void *context, int key, struct error *err)
{
	struct tune *tune = context;
	struct tuning_target *target = &tune->preset.target;

	(void)err;
	switch (key) {
	case KEY_TAB:
	case 'p':
		tune->preset = *preset_after(tune->preset.name);
		break;
	case KEY_ARROW_UP:
	case KEY_ARROW_RIGHT:
		move_tones(target, STEP_HZ);
		break;
	case KEY_ARROW_DOWN:
	case KEY_ARROW_LEFT:
		move_tones(target, -STEP_HZ);
		break;
	case 'u':
		target->lsb = !target->lsb;
		break;
	case 'z':
		tune->zoom = !tune->zoom;
		break;
	case 'm':
	case CONTROL('T'):
		start_tone(tune, target->mark_hz, target->mark_hz);
		break;
	case 's':
		start_tone(tune, target->space_hz, target->space_hz);
		break;
	case 'a':
		start_tone(tune, target->mark_hz, target->space_hz);
		break;
	case '+':
	case '=':
	case '-':
		change_level(tune, key == '-' ? -LEVEL_STEP_PERCENT : LEVEL_STEP_PERCENT);
		break;
	default:
		break;
	}
	aim(tune);
	return 0;
}

static int take_mouse(void *context, const struct mouse *mouse, struct error *err)
{
	struct tune *tune = context;
	struct tuning_target *target = &tune->preset.target;
	struct area area = tune->spectrum_area;

	(void)err;
	if (mouse->action != MOUSE_CLICK || !area_holds(area, mouse->row, mouse->column))
		return 0;
	move_tones(target, round(waterfall_hz_at(tune->waterfall, area, mouse->column) -
				 (target->mark_hz + target->space_hz) / 2));
	aim(tune);
	return 0;
}

static const struct key_help help[] = {
	{ NULL, "Tuning" },
	{ "p Tab", "next preset" },
	{ "Arrows", "move the tones by 10 Hz" },
	{ "Click", "centre them there" },
	{ "u", "the receiver's sideband" },
	{ "z", "zoom in on the tones" },
	{ NULL, "Calibration: these transmit" },
	{ "m Ctrl-T", "the mark tone" },
	{ "s", "the space tone" },
	{ "a", "the two alternately" },
	{ "+ -", "transmit level" },
	{ 0 },
};

int tune_run(struct card *card, struct tune_setup *setup, struct error *err)
{
	struct tune *tune = xcalloc(1, sizeof(*tune));
	struct screen_client client = {
		.title = "fxb tune",
		.hints = "p preset  z zoom  m/s/a send a tone",
		.help = help,
		.context = tune,
		.draw = draw,
		.key = take_key,
		.mouse = take_mouse,
		.stop = stop,
		.ended = ended,
	};
	struct setup silent = setup_of(&tone_mode);
	int result;

	tune->card = card;
	tune->preset = setup->preset;
	tune->tone_s = setup->tone_s;
	tune->lookout = xcheck(lookout_create());
	tune->waterfall = waterfall_create(FXB_AUDIO_HZ);
	aim(tune);

	tune->port = port_on_card(card, &silent, &(struct sink){ tune, take_event }, err);
	client.port = tune->port;
	result = tune->port ? screen_run(card, &client, err) : -1;
	port_close(tune->port);
	setup->preset = tune->preset;
	waterfall_destroy(tune->waterfall);
	lookout_destroy(tune->lookout);
	free(tune);
	return result;
}
