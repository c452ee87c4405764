/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A way to key a radio, as the user writes it. */
#ifndef FXB_PTT_METHOD_H
#define FXB_PTT_METHOD_H

#include "base/error.h"

#define PTT_METHODS \
	"vox, rts:PORT, dtr:PORT, rts+dtr:PORT, cm108[:DEVICE][:PIN], gpio:CHIP:LINE, rig:MODEL[:PORT[@BAUD]][,mic][,OPTION=VALUE...] or none, with a - before rts, dtr or gpio to invert it"

#define PTT_PROCESS_NAME "faxboard-ptt"
#define PTT_MAX_TEXT 400 /* bytes */
#define PTT_MAX_OPTIONS 16

enum ptt_kind {
	PTT_VOX,
	PTT_NONE, /* never transmit */
	PTT_SERIAL,
	PTT_GPIO,
	PTT_CM108,
	PTT_RIG,
};

struct ptt_option {
	char name[32];
	char value[128];
};

struct ptt_method {
	enum ptt_kind kind;
	char device[PTT_MAX_TEXT + sizeof("/dev/")]; /* empty if it is to be found */
	unsigned int number; /* the GPIO line, the CM108's pin, or Hamlib's model */
	int lines; /* TIOCM_ bits */
	int inverted; /* those of them that are low to key; for GPIO, any */

	unsigned int microphone; /* no bool, since a method may come from another process */
	unsigned int option_count;
	struct ptt_option option[PTT_MAX_OPTIONS]; /* Hamlib's own */

	char sound_device[128]; /* ALSA's name for what the radio is on */
};

static inline bool ptt_has_line(const struct ptt_method *method)
{
	return method->kind != PTT_VOX && method->kind != PTT_NONE;
}

/* Not so a radio on the network, or one that is yet to be found. */
bool ptt_is_device(const struct ptt_method *method);

/* Touches no device. NULL @text is VOX. */
int ptt_method_parse(struct ptt_method *method, const char *text, const char *sound_device,
		     struct error *err);

#endif
