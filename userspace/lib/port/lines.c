// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/lines.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"

#define SAME_STATION_HZ 25
#define SAME_SPEED 0.08
#define NEXT_OVER_S 2 /* with no text, after which an opening new line is no line of text */

const struct mode *event_mode(const struct port *port, const struct event *event)
{
	return event->track ? event->track->verdict.setup.mode : port->setup.mode;
}

struct modem_status event_status(const struct port *port, const struct event *event)
{
	return event->status ? *event->status : port_status(port);
}

void line_label(char label[LABEL_SIZE], const struct mode *mode, double center_hz)
{
	snprintf(label, LABEL_SIZE, "%6.0f Hz %-9s", center_hz, mode->name);
}

void track_describe(const struct track *track, char *words, size_t size)
{
	const struct verdict *verdict = &track->verdict;

	*words = 0;
	append(words, size, "found %s at %.0f Hz", verdict->setup.mode->name, verdict->center_hz);
	if (verdict->setup.mode->content == MODE_TEXT)
		append(words, size, ", %.0f dB", verdict->snr_db);
	if (*verdict->words)
		append(words, size, ": %s", verdict->words);
}

/* The track's, or else an empty one. */
static struct line **slot_of(struct lines *lines, unsigned int track)
{
	struct line **empty = NULL;

	for (struct line **slot = lines->open; slot < lines->open + AUTO_MOST_TRACKS; slot++) {
		if (*slot && (*slot)->track == track)
			return slot;
		empty = empty || *slot ? empty : slot;
	}
	return empty;
}

static bool is_message(const struct lines *lines, const struct line *line)
{
	return lines->whole_messages && line->mode->abilities & MODE_MESSAGES;
}

static void end_line(struct lines *lines, struct line *line, bool newline)
{
	line->newline = newline;
	lines->put(lines->context, line);
	line->length = 0;
	line->message = NULL;
}

/* A tone may wander, and a sender slow down, but only another station does both at once. */
static bool is_another(const struct modem_status *before, const struct modem_status *now)
{
	return fabs(now->center_hz - before->center_hz) > SAME_STATION_HZ &&
	       fabs(now->speed - before->speed) > SAME_SPEED * before->speed;
}

static void add(struct lines *lines, struct line *line, char c, const struct modem_status *status)
{
	if (!text_has_begun(&line->begun, c))
		return;
	if (line->length && !isspace((unsigned char)c) && !is_message(lines, line) &&
	    is_another(&line->status, status))
		end_line(lines, line, false);
	if (!line->length || !isspace((unsigned char)c))
		line->status = *status;
	if ((is_message(lines, line) || c != '\n') && line->length < sizeof(line->text))
		line->text[line->length++] = c;
	if (!is_message(lines, line) && (c == '\n' || line->length == LINE_LONGEST ||
					 (c == ' ' && lines->wrap && line->length > lines->wrap)))
		end_line(lines, line, c == '\n');
}

int lines_take(struct lines *lines, const struct port *port, const struct event *event)
{
	unsigned int track = event->track ? event->track->id : 0;
	struct line **slot, *line;
	double seconds;

	if (event->kind != EVENT_TEXT && event->kind != EVENT_MESSAGE &&
	    event->kind != EVENT_PAUSE && event->kind != EVENT_LOST)
		return 0;
	slot = slot_of(lines, track);
	if (slot && !*slot && event->kind == EVENT_TEXT)
		*slot = calloc(1, sizeof(**slot));
	if (!slot || !*slot)
		return event->kind == EVENT_TEXT ? -1 : 0;

	line = *slot;
	line->track = track;
	line->mode = event_mode(port, event);
	seconds = (double)(event->at ? event->at : port->clock) / port->setup.mode->rate_hz;
	line->begun &= line->length || seconds < line->seconds + NEXT_OVER_S;
	line->seconds = seconds;
	if (event->kind == EVENT_TEXT) {
		struct modem_status status = event_status(port, event);

		add(lines, line, event->c, &status);
	} else if (event->kind == EVENT_MESSAGE && is_message(lines, line)) {
		line->message = event->message->shown ? event->message : NULL;
		if (line->message)
			end_line(lines, line, false);
		line->length = 0;
	} else if (line->length && !is_message(lines, line)) {
		end_line(lines, line, false);
	}
	if (event->kind == EVENT_LOST) {
		free(line);
		*slot = NULL;
	}
	return 0;
}

void lines_release(struct lines *lines)
{
	for (size_t i = 0; i < AUTO_MOST_TRACKS; i++)
		free(lines->open[i]);
}
