/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An open keying line, of any kind. */
#ifndef FXB_PTT_PTT_H
#define FXB_PTT_PTT_H

#include <stdint.h>

#include "base/vfo.h"
#include "ptt/claim.h"

enum ptt_health {
	PTT_WELL,
	PTT_DISTURBED, /* someone else had moved the line, and it is back in place */
	PTT_FAILED, /* the port is there, but the radio does not answer or has unkeyed itself */
	PTT_GONE,
};

struct ptt {
	/* Returns once the device has taken it. */
	int (*set)(struct ptt *ptt, bool on, struct error *err);
	enum ptt_health (*check)(struct ptt *ptt);
	void (*release)(struct ptt *ptt); /* or NULL */
	struct ptt_method method;
	int fd; /* of the device, or -1 */
	int claim_fd;
	int64_t unproven_ms; /* when a radio that may be keyed last answered; 0 for any other */

	int high; /* of a serial port's lines, now */
	int lent; /* its other line, if a program that shares the port has raised it */
	struct radio *radio; /* for rig control */
};

/* Claims the line, and opens it unkeyed. If another has it, its device is never opened. */
struct ptt *ptt_open(const struct ptt_method *method, struct error *err);
void ptt_close(struct ptt *ptt);

/* Is it rigctld, which serves any number of programs, or Hamlib's dummy? */
bool ptt_is_shared_rig(const struct ptt_method *method);

/* Rig control that leaves the transmitter as it is, and has no set(). A shared one needs no claim. */
struct ptt *ptt_open_to_read(const struct ptt_method *method, struct error *err);

/* Fails if the radio does not say. In a mode with no true frequencies, @err says so all the same. */
int ptt_read_dial(struct ptt *ptt, struct vfo *dial, struct error *err);

/* These two never open the device. This finds it, and checks that it is there and may be used. */
int ptt_inspect(struct ptt_method *method, struct error *err);

/* Has another program claimed the line? Then @holder names it. */
bool ptt_claimed(const struct ptt_method *method, struct claim_holder *holder);

/* Do both move the same line in the same way, by whatever names? */
bool ptt_same(const struct ptt_method *a, const struct ptt_method *b);

/* For ptt_open() and ptt_open_to_read() alone, which tidy up if they fail. */
int ptt_open_serial(struct ptt *ptt, struct error *err);
int ptt_open_gpio(struct ptt *ptt, struct error *err);
int ptt_open_cm108(struct ptt *ptt, struct error *err);
int ptt_open_rig(struct ptt *ptt, struct error *err);
int ptt_open_rig_to_read(struct ptt *ptt, struct error *err);

/* For those. Opens @path as @ptt's device, or says why not. */
int ptt_open_device(struct ptt *ptt, const char *path, struct error *err);

/* Was the device unplugged, or the connection closed? */
bool ptt_hung_up(int fd);

#endif
