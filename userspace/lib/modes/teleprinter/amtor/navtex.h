/* SPDX-License-Identifier: GPL-2.0-or-later */
/* NAVTEX messages out of received text, less those that are unwanted or already seen. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_NAVTEX_H
#define FXB_MODES_TELEPRINTER_AMTOR_NAVTEX_H

#include <stdbool.h>
#include <stddef.h>

#define NAVTEX_ID_LENGTH 4
#define NAVTEX_REMEMBERED 512 /* messages */
#define NAVTEX_LONGEST 8192 /* characters of one that is remembered: twice a station's turn */
#define NAVTEX_START "ZCZC"
#define NAVTEX_END "NNNN"

struct navtex_message {
	char id[NAVTEX_ID_LENGTH + 1]; /* station, subject and serial; empty if it was missed */
	size_t characters;
	size_t lost;
	bool complete; /* it came to its NNNN, whatever was lost on the way */
};

struct navtex_filter {
	const char *stations; /* letters in any case, or NULL for all */
	const char *subjects; /* the same; warnings and distress pass regardless */
	bool repeats;
};

struct navtex_events {
	void *context;
	void (*text)(void *context, char c); /* as it arrives, with the ZCZC and NNNN lines */
	void (*end)(void *context, const struct navtex_message *message);
	void (*dropped)(void *context, const char *id, const char *reason);
	void (*no_memory)(void *context); /* to remember a message in */
};

/* A message that came whole, with nothing lost. */
struct navtex_copy {
	char id[NAVTEX_ID_LENGTH + 1];
	double time_s;
	char *text;
};

/* The caller fills in the first two members, and zeroes the rest. */
struct navtex {
	struct navtex_filter filter;
	struct navtex_events events;

	double now_s;
	char held[16]; /* what may be the start of a message */
	size_t held_count;
	size_t end_count; /* letters of NNNN so far */
	bool open;
	bool wanted;
	struct navtex_message message;
	char text[NAVTEX_LONGEST + 1]; /* of that message */
	const struct navtex_copy *earlier; /* it is held back while it only repeats this */
	struct navtex_copy seen[NAVTEX_REMEMBERED];
	size_t seen_count;
};

/* @time_s is on any steady clock. */
void navtex_put(struct navtex *navtex, char c, double time_s);

/* There is no more text. */
void navtex_finish(struct navtex *navtex);

/* Frees the messages that it remembers. */
void navtex_forget(struct navtex *navtex);

/* Two capitals and two digits. */
bool navtex_is_id(const char *id);

/* What the second letter of an id stands for. */
const char *navtex_subject(char letter);

#endif
