// SPDX-License-Identifier: GPL-2.0-or-later
/* Looks fall on fixed places, so what is found does not depend on how the audio was cut up. */
#include "scan/scanner.h"

#include "base/util.h"

void scanner_receive(struct scanner *scanner, const float *samples, size_t count)
{
	for (size_t done = 0, piece; done < count; done += piece) {
		piece = MIN(count - done,
			    scanner->interval - scanner->history->now % scanner->interval);
		history_add(scanner->history, samples + done, piece);
		if (scanner->listening)
			scanner->hear(scanner->context, samples + done, piece);
		if (scanner->history->now % scanner->interval == 0)
			scanner->look(scanner->context);
	}
}

void scanner_replay(struct scanner *scanner, uint64_t place)
{
	scanner->listening = true;
	scanner->hear(scanner->context, history_at(scanner->history, place),
		      scanner->history->now - place);
}
