// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "cmd/card/settings.h"
#include "cmd/command.h"
#include "net/ip/netdev.h"

/* The same fields either way: "name: value" lines, or one JSON object. */
struct sheet {
	bool json;
	size_t fields;
};

static void put_name(struct sheet *sheet, const char *name)
{
	if (sheet->json)
		printf("%s\"%s\":", sheet->fields ? "," : "{", name);
	else
		printf("%s%s:%*s", sheet->fields ? "\n" : "", name, 17 - (int)strlen(name), "");
	sheet->fields++;
}

/* Names come from the card, and need not end with NUL. */
static void put_text(struct sheet *sheet, const char *name, const char *text, size_t max)
{
	char safe[256];

	snprintf(safe, sizeof(safe), "%.*s", (int)MIN(max, sizeof(safe) - 1), text);
	text_make_safe(safe);
	put_name(sheet, name);
	if (sheet->json)
		json_put_string(stdout, safe, strlen(safe));
	else
		fputs(safe, stdout);
}

static void put_flag(struct sheet *sheet, const char *name, bool on)
{
	put_name(sheet, name);
	fputs(sheet->json ? (on ? "true" : "false") : (on ? "yes" : "no"), stdout);
}

static void put_identity(struct sheet *sheet, const struct card *card)
{
	const struct fxb_identity *identity = card_identity(card);
	struct interface interface;
	pid_t owner;

	put_text(sheet, "card", card_spec(card), SIZE_MAX);
	put_text(sheet, "name", identity->name, sizeof(identity->name));
	put_text(sheet, "serial", identity->serial, sizeof(identity->serial));
	put_text(sheet, "firmware", identity->firmware, sizeof(identity->firmware));
	if (card_is_borrowed(card, &owner)) {
		put_name(sheet, "owner_pid");
		printf("%d", owner);
	}
	if (interface_find(&interface, card_spec(card))) {
		put_text(sheet, "interface", interface.name, SIZE_MAX);
		put_flag(sheet, "up", interface.up);
		put_text(sheet, "call",
			 interface.has_call ? callsign_format(&interface.call).text : "", SIZE_MAX);
	}
	if (fxb_le32(identity->features) & FXB_FEATURE_FRAMES)
		put_text(sheet, "mode",
			 setting_format(FXB_SET_MODE, card_setting(card, FXB_SET_MODE)).text,
			 SIZE_MAX);
}

static void put_state(struct sheet *sheet, const struct fxb_state *state)
{
	unsigned int flags = fxb_le16(state->flags);

	put_flag(sheet, "carrier", flags & FXB_STATE_CARRIER);
	put_flag(sheet, "ptt", flags & FXB_STATE_PTT);
	put_flag(sheet, "guard_tripped", flags & FXB_STATE_GUARD);
	put_flag(sheet, "clipping", flags & FXB_STATE_CLIPPING);
	put_name(sheet, "input_peak_db");
	printf("%.1f", card_peak_db(state));
	put_name(sheet, "latency_ms");
	printf("%d", fxb_le16(state->tx_lead) / FXB_BLOCK);
	put_name(sheet, "queued_frames");
	printf("%u", state->tx_frames);
}

static void put_counters(struct sheet *sheet, const struct fxb_counters *counters)
{
	static const char *const names[] = {
		[FXB_COUNT_RX_FRAMES] = "rx_frames",
		[FXB_COUNT_RX_BAD_FCS] = "rx_bad_fcs",
		[FXB_COUNT_RX_CORRECTED] = "rx_corrected",
		[FXB_COUNT_RX_LOST_SAMPLES] = "rx_lost_samples",
		[FXB_COUNT_TX_FRAMES] = "tx_frames",
		[FXB_COUNT_TX_ABORTED] = "tx_aborted",
		[FXB_COUNT_TX_LATE_SAMPLES] = "tx_late_samples",
		[FXB_COUNT_TX_UNDERRUNS] = "tx_underruns",
		[FXB_COUNT_KEYED_MS] = "keyed_ms",
		[FXB_COUNT_GUARD_TRIPS] = "guard_trips",
		[FXB_COUNT_HOST_TIMEOUTS] = "host_timeouts",
		[FXB_COUNT_LINK_ERRORS] = "link_errors",
		[FXB_COUNT_LINK_DROPS] = "link_drops",
	};

	for (size_t i = 0; i < MIN(ARRAY_SIZE(names), FXB_ITEMS(counters, value)); i++) {
		put_name(sheet, names[i]);
		printf("%u", fxb_le32(counters->value[i]));
	}
}

static int show(struct card *card, bool json, struct error *err)
{
	struct sheet sheet = { .json = json };
	union fxb_message answer;

	if (card_settle(card, err) || card_query(card, FXB_MSG_COUNTERS, &answer, err))
		return -1;
	put_identity(&sheet, card);
	put_state(&sheet, card_state(card));
	put_counters(&sheet, &answer.counters);
	puts(json ? "}" : "");
	return 0;
}

static int run_status(const struct command *command, const struct args *args, struct error *err)
{
	struct card *card = open_card(args, NULL, OPEN_LISTEN, err);
	int result = card ? show(card, args_has(args, "json"), err) : -1;

	(void)command;
	card_close(card);
	return result;
}

static const struct option_spec status_options[] = {
	{ "json", OPTION_FLAG, NULL, "print one JSON object" },
	{ 0 },
};

const struct command status_command = {
	.name = "status",
	.usage.summary = "show a card's identity, state and counters",
	.usage.example = "fxb status --card /dev/faxboard0",
	.usage.options = { status_options, card_options },
	.run = run_status,
};
