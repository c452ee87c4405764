// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/scan/listener.h"

#include <poll.h>
#include <string.h>
#include <sys/stat.h>

#include "base/util.h"
#include "modes/table.h"
#include "port/on_card.h"
#include "port/on_file.h"
#include "program/host.h"

#define LONGEST_LAG_S 1.0 /* of the wall's time; a recording does not make up for more */

static struct card_options options_of(const struct listener *listener)
{
	return (struct card_options){
		.spec = listener->spec,
		.source = listener->source,
		.tx_path = args_text(listener->args, "tx-file", NULL),
		.speed = args_number(listener->args, "speed", 0),
	};
}

bool listener_is_iq(const struct listener *listener)
{
	struct audio_source source = listener->source;

	source.path = listener->spec;
	return source_needs_no_card(&source) ||
	       (card_recording_path(listener->spec) && source.iq && !source.demod);
}

int listener_prepare(struct listener *listener, const struct args *args, struct error *err)
{
	struct card_options options;

	listener->args = args;
	listener->spec = choose_card(args);
	if (setup_from_args(&listener->setup, &auto_mode, MODE_DECODE, args, err))
		return -1;
	listener->source = source_for(args, &listener->setup, true, &program_host);
	options = options_of(listener);
	if (listener_is_iq(listener) &&
	    (options.tx_path || args_has(args, "ptt") || args_has(args, "ptt-lead")))
		return fail_usage(err,
				  "IQ is only received: leave out --ptt, --ptt-lead and --tx-file");
	return source_check_for_card(&options, err);
}

static int open_iq(struct listener *listener, struct error *err)
{
	const char *path = card_recording_path(listener->spec);
	struct audio_source source = listener->source;
	struct stat status;
	bool is_file =
		path && strcmp(path, "-") != 0 && !stat(path, &status) && !S_ISFIFO(status.st_mode);

	source.path = path ? path : listener->spec;
	source.reconnect = true;
	listener->speed = args_number(listener->args, "speed", is_file);
	listener->input = audio_input_open(&source, listener->setup.mode->rate_hz, err);
	listener->paced_ms = monotonic_ms();
	if (listener->input)
		listener->port =
			port_on_input(listener->input, &listener->setup, &listener->sink, err);
	return listener->port ? 0 : -1;
}

static int listen_to_card(struct listener *listener, struct error *err)
{
	if (!listener->card)
		listener->card = open_card(listener->args, &listener->source,
					   OPEN_RECONNECT | OPEN_LISTEN, err);
	if (listener->card)
		listener->port =
			port_on_card(listener->card, &listener->setup, &listener->sink, err);
	if (!listener->port)
		return -1;
	if (listener_rate_hz(listener) == FXB_AUDIO_HZ)
		return 0;
	/* The terminal's stream runs too, so that it has no gap when that takes over. */
	return card_subscribe(listener->card,
			      FXB_MASK(FXB_MSG_RX_WIDE) | FXB_MASK(FXB_MSG_RX_AUDIO), err);
}

int listener_open(struct listener *listener, const struct sink *sink, struct error *err)
{
	listener->sink = *sink;
	return (listener_is_iq(listener) ? open_iq : listen_to_card)(listener, err);
}

static void stop_listening(struct listener *listener)
{
	if (listener->port)
		port_finish(listener->port);
	port_close(listener->port);
	listener->port = NULL;
}

void listener_close(struct listener *listener)
{
	stop_listening(listener);
	card_close(listener->card);
	audio_input_close(listener->input);
}

enum card_result listener_run(struct listener *listener, int wait_ms, struct error *err)
{
	double played_s = port_seconds(listener->port);
	int64_t now_ms = monotonic_ms();

	listener->due_s += listener->speed * (double)(now_ms - listener->paced_ms) / 1000;
	listener->due_s = MIN(listener->due_s, played_s + listener->speed * LONGEST_LAG_S);
	listener->paced_ms = now_ms;
	if (!listener->speed || played_s < listener->due_s)
		return port_run(listener->port, wait_ms, err);
	poll(NULL, 0, wait_ms);
	return CARD_IDLE;
}

unsigned int listener_rate_hz(const struct listener *listener)
{
	return listener->port->resampler ? FXB_AUDIO_HZ : listener->port->setup.mode->rate_hz;
}

bool listener_can_send(const struct listener *listener)
{
	struct card_options options = options_of(listener);

	return listener->card && !card_only_receives(&options) &&
	       fxb_le32(card_identity(listener->card)->features) & FXB_FEATURE_TX_AUDIO;
}

bool listener_is_keyed(const struct listener *listener)
{
	return listener->card && fxb_le16(card_state(listener->card)->flags) & FXB_STATE_PTT;
}

/* Only a sound card has a keying line, which is opened and closed with it. */
bool listener_lends_with_gap(const struct listener *listener)
{
	return card_kind(listener->spec) == CARD_SOUND;
}

static bool drop_sound_card(struct listener *listener)
{
	if (!listener_lends_with_gap(listener))
		return false;
	card_close(listener->card);
	listener->card = NULL;
	return true;
}

struct card *listener_lend(struct listener *listener, struct error *err)
{
	stop_listening(listener);
	if (drop_sound_card(listener))
		listener->card = open_card(listener->args, &listener->source,
					   OPEN_RECONNECT | OPEN_OR_LISTEN, err);
	return listener->card;
}

int listener_take_back(struct listener *listener, struct error *err)
{
	drop_sound_card(listener);
	return listen_to_card(listener, err);
}
