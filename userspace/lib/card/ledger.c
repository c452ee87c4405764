// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/ledger.h"

#include <sys/mman.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/util.h"

#define EDITION 1 /* raise it for any change that keeps the size */
#define VERSION (EDITION << 24 | sizeof(struct ledger))
#define END_TEXT(array) ((array)[sizeof(array) - 1] = '\0')

_Static_assert(sizeof(struct ledger) <= 4096, "a kill cannot cut short a write to one page");

int ledger_create(struct ledger *ledger)
{
	int fd = memfd_create("faxboard-ledger", MFD_CLOEXEC);

	ledger->version = VERSION;
	if (getrandom(&ledger->opening, sizeof(ledger->opening), GRND_NONBLOCK) < 0)
		ledger->opening = (uint32_t)(monotonic_ms() ^ getpid());
	if (!ledger->serial)
		ledger->serial = ledger->opening;
	if (fd >= 0 && pwrite(fd, ledger, sizeof(*ledger), 0) != sizeof(*ledger)) {
		close(fd);
		return -1;
	}
	return fd;
}

void ledger_update(int fd, const struct ledger_entry *entry)
{
	if (pwrite(fd, entry, sizeof(*entry), offsetof(struct ledger, entry)) < 0)
		return; /* the page is there already, and the next step writes again */
}

bool ledger_read(int fd, struct ledger *ledger)
{
	struct ledger_terms *terms = &ledger->terms;

	if (pread(fd, ledger, sizeof(*ledger), 0) != sizeof(*ledger) || ledger->version != VERSION)
		return false;
	END_TEXT(terms->playback.text);
	END_TEXT(terms->ptt);
	END_TEXT(terms->method.device);
	END_TEXT(terms->method.sound_device);
	ledger->entry.stamp_ms = CLAMP(ledger->entry.stamp_ms, 0, INT64_MAX / 2);
	return true;
}
