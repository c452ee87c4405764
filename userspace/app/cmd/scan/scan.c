// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb scan: the band view, and the way from one of its rows to the terminal and back. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/util.h"
#include "cmd/command.h"
#include "cmd/scan/band.h"
#include "cmd/text/terminal.h"
#include "modes/auto/likeness.h"
#include "modes/packet/params.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "program/stop.h"
#include "ui/screen.h"

#define USUAL_KEEP_S 300
#define PASSBAND_BOTTOM_HZ 200
#define PASSBAND_TOP_HZ 3200

/* The packet terminal runs on the card's own modem, whose settings other programs may rely on. */
static int advise_on_packet(const struct row *row, struct error *why)
{
	const struct mode *mode = row_mode(row);
	const struct packet_params *params = (const void *)&row->verdict.setup.params;

	if (!(mode->abilities & MODE_ON_CARD))
		return fail(why, "a card has no modem for %s, so it cannot be answered",
			    mode->name);
	fail(why, "to connect, quit and run: fxb packet --mode %s", mode->name);
	if (mode->card_mode == FXB_MODE_AFSK300)
		append(why->text, sizeof(why->text), " --mark %u --space %u", params->modem.mark_hz,
		       params->modem.space_hz);
	else if (!mode->fm_width_hz)
		append(why->text, sizeof(why->text), " --carrier %.0f", row->tone_hz);
	return -1;
}

/* Gives the setup that would answer @row, or says why the terminal cannot. */
static int plan_answer(const struct scan *scan, const struct row *row, struct setup *setup,
		       struct error *why)
{
	char center[KNOB_TEXT_SIZE] = "";
	double tone_hz;

	if (row_mode(row)->content == MODE_PICTURES)
		return fail(why, "pictures are saved in %s", scan->gallery.album.folder);
	if (!listener_can_send(&scan->listener))
		return fail(why, "%s only receives, so there is no terminal", scan->listener.spec);
	if (row_mode(row)->content == MODE_FRAMES)
		return advise_on_packet(row, why);
	if (screen_has_ended())
		return fail(why, "the audio has ended, so there is no terminal");
	if (listener_is_keyed(&scan->listener))
		return fail(why, "another program is transmitting; try again when it has finished");
	if (!roster_tone_now(&scan->view.roster, row, &tone_hz) ||
	    tone_hz < MIN(row->tone_hz, PASSBAND_BOTTOM_HZ) ||
	    tone_hz > MAX(row->tone_hz, PASSBAND_TOP_HZ))
		return fail(why, "to answer it, turn the dial back to %s",
			    scan_dial_text(row->dial).text);

	*setup = setup_for_operator(&row->verdict.setup);
	append(center, sizeof(center), "%.0f", tone_hz);
	return setup_set(setup, "center", center, why) ?
		       error_prefix(why, "the terminal cannot be tuned there") :
		       0;
}

/*
 * Of the chosen row, before its receiver is cut off and guesses at a last letter.
 * The caller frees the text. There is none unless the terminal can read on from it.
 */
static char *hand_over(const struct scan *scan, struct answering *answering)
{
	const struct roster *roster = &scan->view.roster;
	const struct row *row = roster->chosen;
	const struct history *history = scan->history;
	size_t count = MIN(history->now - history->first, HANDOVER_SAMPLES);
	char *text;

	if (!row->track || roster_is_quiet(roster, row))
		return NULL;
	text = xstrdup(row->text);
	if (row->length &&
	    text[row->length - 1] == '\n') /* perhaps the row's, and not the sender's */
		text[row->length - 1] = '\0';
	answering->earlier.audio =
		(struct block){ history_at(history, history->now - count), count };
	answering->earlier.broken = listener_lends_with_gap(&scan->listener);
	return text;
}

/* The scan rests meanwhile: its bursts of work would leave gaps in a transmission. */
static int answer(struct scan *scan, const struct setup *setup, struct error *err)
{
	struct roster *roster = &scan->view.roster;
	struct answering answering = { *setup, roster->dial.sideband == SIDEBAND_LOWER };
	int64_t left_ms = monotonic_ms();
	char *shown = hand_over(scan, &answering);
	struct error trouble;

	follower_stop(&scan->follower); /* the keying line may be on the same port */
	answering.card = listener_lend(&scan->listener, &trouble);
	roster_detach(roster);
	answering.earlier.text = shown ? shown : roster->chosen->text;
	if (!answering.card || terminal_answer(scan->listener.args, &answering, &trouble))
		notice("%s", trouble.text);
	free(shown);
	scan_forget_audio(scan);
	if (stop_requested())
		return 0;

	roster->now_s += (double)(monotonic_ms() - left_ms) / 1000;
	roster->dial = scan->follower.dial;
	if (listener_take_back(&scan->listener, err))
		return -1;
	follower_start(&scan->follower);
	return 0;
}

static int operate(struct scan *scan, struct error *err)
{
	if (screen_open(err) ||
	    listener_open(&scan->listener, &(struct sink){ scan, scan_take }, err))
		return -1;
	scan_begin(scan);
	follower_start(&scan->follower);
	follower_offer(&scan->follower);

	while (!scan_show_band(scan, err)) {
		struct setup setup;
		struct error why;

		if (!scan->opening || stop_requested())
			return 0;
		if (plan_answer(scan, scan->view.roster.chosen, &setup, &why) ?
			    scan_show_row(scan, why.text, err) :
			    answer(scan, &setup, err))
			break;
		if (stop_requested())
			return 0;
	}
	return -1;
}

static int scan_into(const char *folder, const struct args *args, struct error *err)
{
	struct scan *scan = xcalloc(1, sizeof(*scan));
	struct gallery *gallery = &scan->gallery;
	int result = -1;

	scan->history = xcheck(history_create(HANDOVER_SAMPLES));
	gallery->album.folder = folder;
	gallery->album.palette = args_choice(args, "palette", PALETTE_GREY);
	scan->view.roster.keep_s = args_number(args, "keep", USUAL_KEEP_S);
	if (listener_prepare(&scan->listener, args, err) ||
	    follower_prepare(&scan->follower, &scan->listener, err))
		result = -1;
	else if (!isatty(STDOUT_FILENO))
		fail(err, "this command needs a terminal: run it in one (with ssh, add -t), "
			  "or use 'fxb decode auto' for pipes");
	else if (!album_open(&gallery->album, err))
		result = operate(scan, err);

	/* With the screen gone, the name of a picture that was cut short stays in view. */
	screen_close();
	listener_close(&scan->listener);
	follower_stop(&scan->follower);
	if (!result && gallery->unsaved)
		result = fail(err, "%u of %u pictures could not be saved in %s", gallery->unsaved,
			      gallery->pictures, folder);
	album_close(&gallery->album);
	scan_view_release(&scan->view);
	free(scan->history);
	free(scan);
	return result;
}

/* A copy of @args in which --card is @spec. The caller frees it. */
static struct args *with_card(const struct args *args, const char *spec)
{
	struct args *copy = xcalloc(1, sizeof(*args) + (args->count + 1) * sizeof(*args->list));

	memcpy(copy->list, args->list, args->count * sizeof(*args->list));
	copy->count = args->count + 1;
	copy->list[args->count] =
		(struct argument){ usage_find(&scan_command.usage, "card", strlen("card")), spec };
	return copy;
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	const char *file = args_operand(args, 0), *named = args_text(args, "dir", NULL);
	struct args *own = NULL;
	char *spec = NULL, *folder;
	int result;

	(void)command;
	if (file && args_has(args, "card"))
		return fail_usage(err, "'fxb scan' takes FILE|- or --card, but not both");
	if (settings_load(err))
		return -1;
	if (file) {
		spec = xasprintf("%s%s", strcmp(file, "-") ? "file:" : "", file);
		args = own = with_card(args, spec);
	}
	folder = named ? xstrdup(named) : data_path("charts", err);
	result = folder ? scan_into(folder, args, err) : -1;
	free(folder);
	free(own);
	free(spec);
	return result;
}

static const struct option_spec scan_options[] = {
	{ "keep", OPTION_NUMBER, "S", "how long a quiet signal keeps its row (default 300)",
	  ROW_QUIET_S, 86400 },
	{ "dir", OPTION_PATH, "FOLDER",
	  "where pictures go (default ~/.local/share/faxboard/charts)", 0, 0, 'o' },
	{ 0 },
};

struct command scan_command = {
	.name = "scan",
	.usage = {
		.operands = "[FILE|-]",
		.max_operands = 1,
		.summary = "a waterfall, and a row of running text for every signal on the band",
		.details = "The arrows choose a signal. Enter or a click opens the terminal on it, and quitting that comes back; only the terminal transmits, and keeps a log. Ctrl-G lists the keys, and Ctrl-C quits. A FILE is played in real time. Of IQ, up to 192 kHz round --offset are shown.",
		.example = "fxb scan --rig 2:localhost\n"
			   "fxb scan band.wav --dial 14.070\n"
			   "fxb scan --card sdr:driver=rtlsdr --frequency 144.8",
		.options = { dial_options, scan_options, album_options, call_options, log_options, card_options },
	},
	.run = run,
};

void scan_complete(void)
{
	usage_add(&scan_command.usage, auto_mode.usage[MODE_DECODE].options);
}
