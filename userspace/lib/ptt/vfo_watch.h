/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Follows a radio's dial through Hamlib, and never keys or unkeys it. A process
 * of its own does the asking, since a silent radio holds Hamlib up for seconds.
 */
#ifndef FXB_PTT_VFO_WATCH_H
#define FXB_PTT_VFO_WATCH_H

#include "base/vfo.h"
#include "base/host.h"
#include "ptt/method.h"

struct vfo_reading {
	struct vfo dial;
	struct error trouble; /* why that is not known; else empty */
};

struct vfo_watch;

/* @rig is of PTT_RIG. A port that is not shared is claimed as a keying line is, and opened once. */
struct vfo_watch *vfo_watch_open(const struct ptt_method *rig, const struct host *host,
				 struct error *err);

/* Returns, within a second, once the port is free. */
void vfo_watch_close(struct vfo_watch *watch);

/* Never waits. The radio is asked only while this is being called. Is there a new reading? */
bool vfo_watch_poll(struct vfo_watch *watch, struct vfo_reading *reading);

#endif
