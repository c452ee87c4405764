// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ledger that another process hands us, as a guest and an heir use it. The input is a list of
 * changes to a good one, each a 16-bit offset, a count and a byte, so that seeds outlast its layout.
 */
#include <assert.h>
#include <string.h>
#include <unistd.h>

#include "card/ledger.h"

#define CHANGE_SIZE 4

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void take_over(const struct ledger *ledger)
{
	struct server *server = server_create("heir", "1");
	int16_t in[FXB_BLOCK] = { 0 }, out[FXB_BLOCK];
	struct server_memory memory;

	server_recall(server, &ledger->memory);
	fxb_card_run(server_core(server), in, out);
	server_remember(server, &memory);
	assert(memory.config.value[FXB_SET_TX_LEVEL] <= 100);
	assert(memory.config.value[FXB_SET_FRAME_LIMIT_S] <= FXB_MAX_LIMIT_S);
	server_destroy(server);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct terms ours = { .sends = true,
				    .playback = { "hw:1,0,0" },
				    .ptt = "rts:port",
				    .method = { PTT_SERIAL, "port", .lines = 1 } };
	const struct fxb_settings defaults = { 0 };
	struct ledger ledger;
	struct error err;
	int fd;

	ledger_inherit(&ledger, -1, &ours, &defaults, false);
	fd = ledger_create(&ledger);
	for (; size >= CHANGE_SIZE; data += CHANGE_SIZE, size -= CHANGE_SIZE)
		for (size_t i = 0, at = data[0] | data[1] << 8; i <= data[2]; i++)
			((uint8_t *)&ledger)[(at + i) % sizeof(ledger)] = data[3];
	ledger_write(fd, &ledger);

	if (ledger_read(fd, &ledger)) {
		assert(strlen(ledger.terms.ptt) <= PTT_MAX_TEXT);
		assert(strlen(ledger.terms.playback.text) < sizeof(ledger.terms.playback.text));
		assert(strlen(ledger.terms.method.device) < sizeof(ledger.terms.method.device));
		assert(ledger.terms.ptt_lead_ms <= FXB_MAX_LATENCY_MS && ledger.stamp_us >= 0);
		terms_check(&ours, &ledger.terms, 1, &err);
		ledger_suits_loan(&ledger, &ours);
	}
	ledger_inherit(&ledger, fd, &ours, &defaults, true);
	take_over(&ledger);
	close(fd);
	return 0;
}
