// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/ledger.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/util.h"
#include "ptt/ptt.h"

#define EDITION 2 /* raise it for any change that keeps the size */
#define VERSION (EDITION << 24 | sizeof(struct ledger))
#define FULL_RATE_HZ 44100 /* enough for every mode */
#define KEY(name) (1ULL << FXB_SET_##name)
#define IS_TEXT(array) memchr(array, '\0', sizeof(array))

_Static_assert(sizeof(struct ledger) <= 4096, "a kill cannot cut short a write to one page");

int ledger_create(struct ledger *ledger)
{
	int fd = memfd_create("faxboard-ledger", MFD_CLOEXEC);

	ledger->version = VERSION;
	if (fd >= 0 && !ledger_write(fd, ledger)) {
		close(fd);
		return -1;
	}
	return fd;
}

bool ledger_write(int fd, const struct ledger *ledger)
{
	return pwrite(fd, ledger, sizeof(*ledger), 0) == sizeof(*ledger);
}

static bool makes_sense(const struct terms *terms)
{
	const struct ptt_method *method = &terms->method;

	return IS_TEXT(terms->playback.text) && IS_TEXT(terms->ptt) && IS_TEXT(method->device) &&
	       IS_TEXT(method->sound_device) && (unsigned int)method->kind <= PTT_RIG &&
	       terms->ptt_lead_ms <= FXB_MAX_LATENCY_MS;
}

/* Only a file in memory has seals. Reading any other might never end. */
bool ledger_read(int fd, struct ledger *ledger)
{
	return fcntl(fd, F_GET_SEALS) >= 0 &&
	       pread(fd, ledger, sizeof(*ledger), 0) == sizeof(*ledger) &&
	       ledger->version == VERSION && ledger->stamp_us >= 0 && makes_sense(&ledger->terms);
}

/* Other programs have other working folders. */
static void make_absolute(struct ptt_method *method)
{
	char path[PATH_MAX];

	if (!ptt_is_device(method) || method->device[0] == '/' || !getcwd(path, sizeof(path)))
		return;
	append(path, sizeof(path), "/%s", method->device);
	if (strlen(path) < sizeof(method->device))
		memcpy(method->device, path, strlen(path) + 1);
}

uint64_t ledger_keys_relied_on(uint32_t streams)
{
	const uint64_t modem =
		KEY(MODE) | KEY(MARK_HZ) | KEY(SPACE_HZ) | KEY(CARRIER_HZ) | KEY(REPAIR);

	return KEY(RX_GAIN) | (streams & FXB_MASK(FXB_MSG_RX_FRAME) ? modem : 0);
}

bool ledger_inherit(struct ledger *ledger, int fd, const struct terms *terms,
		    const struct fxb_settings *defaults, bool returning)
{
	struct fxb_settings change;
	uint32_t lead_ms = terms->ptt_lead_ms;
	uint64_t spared = 0;
	size_t count = 0;
	uint16_t key;

	if (ledger_read(fd, ledger)) {
		spared = returning ? UINT64_MAX : ledger_keys_relied_on(ledger->memory.streams);
		if (returning) /* the radio is as slow as it was, and other guests may insist */
			lead_ms = MAX(ledger->terms.ptt_lead_ms, lead_ms);
	} else {
		*ledger = (struct ledger){ 0 };
		fxb_config_init(&ledger->memory.config);
	}
	ledger->terms = *terms;
	ledger->terms.ptt_lead_ms = MIN(lead_ms, FXB_MAX_LATENCY_MS);
	make_absolute(&ledger->terms.method);

	for (size_t i = 0; defaults->header.type && i < FXB_ITEMS(defaults, item); i++)
		if (!(spared >> fxb_le16(defaults->item[i].key) % FXB_MAX_SETTINGS & 1))
			change.item[count++] = defaults->item[i];
	change.header = fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, count));
	return fxb_config_apply(&ledger->memory.config, &change, &key) == FXB_OK;
}

/* A card that nobody listens to is a brief command's, and would soon go. */
bool ledger_suits_loan(const struct ledger *ledger, const struct terms *terms)
{
	uint32_t needed_hz = terms->rate_hz ? MIN(terms->rate_hz, FULL_RATE_HZ) : FULL_RATE_HZ;

	return ledger->memory.streams & ~FXB_MASK(FXB_MSG_STATE) &&
	       terms_play_alike(terms, &ledger->terms) &&
	       (!ledger->terms.rate_hz || ledger->terms.rate_hz >= needed_hz);
}

int terms_from_options(struct terms *terms, const struct card_options *options, struct error *err)
{
	const char *playback = card_playback_device(options->spec);

	*terms = (struct terms){ .rate_hz = options->source.raw_hz,
				 .ptt_lead_ms = options->ptt_lead_ms,
				 .playback = device_identify(playback, false) };
	if (ptt_method_parse(&terms->method, options->ptt, playback, err))
		return -1;
	append(terms->ptt, sizeof(terms->ptt), "%s", options->ptt ? options->ptt : "");
	terms->sends = terms->method.kind != PTT_NONE && terms->playback.text[0];
	return 0;
}

void terms_only_listen(struct terms *terms)
{
	terms->sends = false;
	terms->method = (struct ptt_method){ PTT_NONE };
	memcpy(terms->ptt, "none", sizeof("none"));
}

bool terms_play_alike(const struct terms *a, const struct terms *b)
{
	return !strcmp(a->playback.text, b->playback.text);
}

int terms_check_line(const struct terms *terms, struct error *err)
{
	struct ptt_method method = terms->method;
	struct claim_holder holder;

	if (ptt_inspect(&method, err))
		return error_prefix(err, "PTT by %s", terms->ptt);
	if (ptt_claimed(&method, &holder))
		return fail(err,
			    "PTT by %s: %s has this line; stop it, or only listen with --ptt none",
			    terms->ptt, holder.text);
	return 0;
}

int terms_check(const struct terms *ours, const struct terms *theirs, pid_t owner,
		struct error *err)
{
	if (!terms_play_alike(ours, theirs))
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
	return 0;
}
