/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What decoders and encoders share: a mode and options by name, the last error, and the locale. */
#ifndef FXB_API_REQUEST_H
#define FXB_API_REQUEST_H

#include <locale.h>

#include "modes/setup.h"

#define REQUEST_MAX_OPTIONS 256

struct request {
	enum mode_use use;
	const struct option_spec *const *shared; /* the tables that every mode takes here */
	const struct mode *mode;
	struct args *args; /* their texts are copies */
	const char *frozen; /* why nothing can be changed just now, or NULL */
	struct error err;

	locale_t plain;
	locale_t callers;
};

/* False without memory; it may be released even so. */
bool request_init(struct request *request, enum mode_use use,
		  const struct option_spec *const *shared);
void request_release(struct request *request);

/*
 * A public function works between these, in the C locale. The second makes
 * the error safe to show if @result is not 0, and returns @result.
 */
void request_enter(struct request *request);
int request_leave(struct request *request, int result);

/* These two enter and leave by themselves. */
int request_set_mode(struct request *request, const char *name);
int request_set_option(struct request *request, const char *name, const char *value);

int request_setup(struct request *request, struct setup *setup);

#endif
