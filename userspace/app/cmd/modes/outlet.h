/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where "fxb decode" puts what a mode gives: there is an outlet for each kind of content. */
#ifndef FXB_CMD_MODES_OUTLET_H
#define FXB_CMD_MODES_OUTLET_H

#include "cmd/args.h"
#include "port/port.h"

/* The first member of each outlet's own state. */
struct decoding {
	const struct outlet *outlet;
	struct port *port; /* NULL during open() and close() */
	double total_s; /* of the recording, or 0 */
	bool found;
	int result; /* a failure ends the decoding */
	struct error *err;
};

/* Only take() and nothing() are required. */
struct outlet {
	const struct option_spec *options[3];
	const char *details; /* for a mode that has none */
	size_t size;

	int (*open)(struct decoding *decoding, const struct args *args);
	int (*start)(struct decoding *decoding); /* once the input is open too */
	void (*take)(struct decoding *decoding, const struct event *event);
	void (*tend)(struct decoding *decoding, bool idle); /* after each block, or wait for one */
	void (*finish)(struct decoding *decoding); /* after the last event */
	void (*close)(struct decoding *decoding);

	/* Adds words for "nothing was found" to @text. */
	void (*nothing)(const struct decoding *decoding, char *text, size_t size);
};

extern const struct outlet text_outlet, frame_outlet, picture_outlet;

#endif
