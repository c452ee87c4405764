/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the library asks of the program that it runs in, since it has no globals of its own. */
#ifndef FXB_BASE_HOST_H
#define FXB_BASE_HOST_H

#include <sys/types.h>

#include "base/error.h"

/* A child's whole life. @signals becomes readable when it is asked to end. */
typedef void host_child_fn(void *argument, int fd, int signals);

/* Any member may be NULL, and so may a pointer to the whole. */
struct host {
	void *context;

	/* One line for the user. It is called only from the thread that called the library. */
	void (*notice)(void *context, const char *text);

	/* Becomes readable, and stays so, once every wait is to end; or -1. From any thread. */
	int (*stop_fd)(void *context);

	/*
	 * Calls @run in a copy of this process that outlives it, and of its descriptors keeps only
	 * @fd. Returns the child, for the library to reap, or -1 with errno. From any thread.
	 * Without it a thread holds each keying line, and cannot unkey after a kill.
	 */
	pid_t (*spawn)(void *context, const char *name, host_child_fn *run, void *argument, int fd);
};

void host_notice(const struct host *host, const char *format, ...) PRINTF_LIKE(2, 3);
int host_stop_fd(const struct host *host);
bool host_stopping(const struct host *host);

#endif
