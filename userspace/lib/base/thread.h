/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FXB_BASE_THREAD_H
#define FXB_BASE_THREAD_H

#include <pthread.h>

/* Starts a thread that leaves all signals to the program. Returns 0, or -1 with errno. */
int thread_start(pthread_t *thread, void *(*run)(void *), void *context);

#endif
