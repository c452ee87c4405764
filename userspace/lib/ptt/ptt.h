/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An open keying line, of any kind. */
#ifndef FXB_PTT_PTT_H
#define FXB_PTT_PTT_H

#include <stdint.h>
#include <sys/types.h>

#include "ptt/method.h"

enum ptt_health {
	PTT_WELL,
	PTT_DISTURBED, /* someone else had moved the line, and it is back in place */
	PTT_FAILED, /* the port is there, but the radio does not answer or has unkeyed itself */
	PTT_GONE,
};

/* The first member of each kind. */
struct ptt {
	/* Returns once the device has taken it. */
	int (*set)(struct ptt *ptt, bool on, struct error *err);
	enum ptt_health (*check)(struct ptt *ptt);
	void (*close)(struct ptt *ptt);
	int claim_fd;
	int64_t unproven_ms; /* when a radio that may be keyed last answered; 0 for any other */
};

/* Claims the line, and opens it unkeyed. If another has it, its device is never opened. */
struct ptt *ptt_open(const struct ptt_method *method, struct error *err);
void ptt_close(struct ptt *ptt);

/* These two never open the device. This finds it, and checks that it is there and may be used. */
int ptt_inspect(struct ptt_method *method, struct error *err);

/* Has another program claimed the line? Then @pid is its process, or 0 if that is hidden. */
bool ptt_claimed(const struct ptt_method *method, pid_t *pid);

/* Do both move the same line in the same way, by whatever names? */
bool ptt_same(const struct ptt_method *a, const struct ptt_method *b);

/* For ptt_open() alone. */
struct ptt *ptt_open_serial(const struct ptt_method *method, struct error *err);
struct ptt *ptt_open_gpio(const struct ptt_method *method, struct error *err);
struct ptt *ptt_open_cm108(const struct ptt_method *method, struct error *err);
struct ptt *ptt_open_rig(const struct ptt_method *method, struct error *err);

/* For those. Opens @path to read and write, or says why not. */
int ptt_open_device(const char *path, struct error *err);

/* Was the device unplugged, or the connection closed? */
bool ptt_hung_up(int fd);

#endif
