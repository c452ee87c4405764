/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gathers a port's text into whole lines, each from one signal, however many are being read. */
#ifndef FXB_PORT_LINES_H
#define FXB_PORT_LINES_H

#include "modes/auto/track.h"
#include "port/port.h"

#define LINE_LONGEST 1024 /* characters; a longer one comes in pieces */
#define LABEL_SIZE 32

struct line {
	unsigned int track;
	const struct mode *mode;
	struct modem_status status; /* at its last character */
	double seconds; /* of its end */
	bool newline; /* it ended with one */
	const struct message_end *message; /* if it is a whole message */

	bool begun; /* its signal has sent more than line ends */
	size_t length;
	char text[MESSAGE_LONGEST];
};

/* The caller sets the first part, and leaves the rest zero. */
struct lines {
	void (*put)(void *context, const struct line *line);
	void *context;
	bool whole_messages; /* in a mode that has them, in place of lines */
	size_t wrap; /* a line ends at the first space after so many characters; 0 for never */

	struct line *open[AUTO_MOST_TRACKS];
};

/* Any event of @port. -1 if there is no memory. */
int lines_take(struct lines *lines, const struct port *port, const struct event *event);
void lines_release(struct lines *lines);

/* Transmissions begin with a new line, which is no part of their text. @begun starts false. */
static inline bool text_has_begun(bool *begun, char c)
{
	return *begun |= c != '\n';
}

/* The mode that an event came from, and that one's status at the time. */
const struct mode *event_mode(const struct port *port, const struct event *event);
struct modem_status event_status(const struct port *port, const struct event *event);

/* "  1500 Hz rtty", padded so that what follows lines up. */
void line_label(char label[LABEL_SIZE], const struct mode *mode, double center_hz);

/* For EVENT_FOUND: "found rtty at 1500 Hz, 12 dB: 45.45 baud". */
void track_describe(const struct track *track, char *words, size_t size);

#endif
