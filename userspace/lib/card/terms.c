// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/terms.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "ptt/ptt.h"

#define KEY(name) (1ULL << FXB_SET_##name)

void terms_make_absolute(struct ledger_terms *terms)
{
	struct ptt_method *method = &terms->method;
	char path[PATH_MAX];

	if (!ptt_is_device(method) || method->device[0] == '/' || !getcwd(path, sizeof(path)))
		return;
	append(path, sizeof(path), "/%s", method->device);
	if (strlen(path) < sizeof(method->device))
		memcpy(method->device, path, strlen(path) + 1);
}

int terms_from_options(struct ledger_terms *terms, const struct card_options *options,
		       struct error *err)
{
	const char *playback = card_playback_device(options->spec);

	*terms = (struct ledger_terms){ .rate_hz = options->source.raw_hz,
					.ptt_lead_ms = options->ptt_lead_ms,
					.playback = device_identify(playback, false) };
	if (ptt_method_parse(&terms->method, options->ptt, playback, err))
		return -1;
	append(terms->ptt, sizeof(terms->ptt), "%s", options->ptt ? options->ptt : "");
	terms->sends = terms->method.kind != PTT_NONE && terms->playback.text[0];
	return 0;
}

void terms_only_listen(struct ledger_terms *terms)
{
	terms->sends = false;
	terms->method = (struct ptt_method){ PTT_NONE };
	memcpy(terms->ptt, "none", sizeof("none"));
}

/* The listeners are not put through a gap for a program that would then fail. */
static int check_line(const struct ledger_terms *ours, struct error *err)
{
	struct ptt_method method = ours->method;
	struct claim_holder holder;

	if (ptt_inspect(&method, err))
		return error_prefix(err, "PTT by %s", ours->ptt);
	if (ptt_claimed(&method, &holder))
		return fail(err,
			    "PTT by %s: %s has this line; stop it, or only listen with --ptt none",
			    ours->ptt, holder.text);
	return 0;
}

/*
 * The owner never opens a line for another program: it may lack the right to, and one that only
 * listens must not. So it yields the card instead.
 */
int terms_judge(const struct ledger_terms *ours, const struct ledger_terms *theirs, pid_t owner,
		struct error *err)
{
	if (!ours->sends)
		return DOOR_LISTEN;
	if (!theirs->sends)
		return check_line(ours, err) ? -1 : DOOR_YIELD;

	if (strcmp(ours->playback.text, theirs->playback.text) != 0)
		return fail(
			err,
			"another fxb (process %d) has this card, and plays on another device; name the same, or only listen with --ptt none",
			owner);
	if (ours->ptt[0] && !ptt_same(&ours->method, &theirs->method))
		return fail(
			err,
			"another fxb (process %d) has this card, and keys it by %s; give the same --ptt, or only listen with --ptt none",
			owner, theirs->ptt[0] ? theirs->ptt : "vox");
	if (ours->ptt_lead_ms > theirs->ptt_lead_ms)
		return fail(
			err,
			"another fxb (process %d) has this card, with a --ptt-lead of only %u ms; start the one with the longer lead first",
			owner, theirs->ptt_lead_ms);
	return DOOR_ATTACH;
}

uint64_t terms_keys_relied_on(uint32_t streams)
{
	const uint64_t modem =
		KEY(MODE) | KEY(MARK_HZ) | KEY(SPACE_HZ) | KEY(CARRIER_HZ) | KEY(REPAIR);

	return KEY(RX_GAIN) | (streams & FXB_MASK(FXB_MSG_RX_FRAME) ? modem : 0);
}
