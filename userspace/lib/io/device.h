/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One direction of an ALSA device, as one channel of floats at the device's own rate. */
#ifndef FXB_IO_DEVICE_H
#define FXB_IO_DEVICE_H

#include "io/input.h"

#define DEVICE_PERIOD_MS 10
#define DEVICE_MAX_FRAMES 4096 /* in one read */

enum device_fault {
	DEVICE_XRUN = -1, /* samples were lost, and it runs again */
	DEVICE_GONE = -2,
};

struct device;

/* Takes the rate nearest to @rate_hz. Playback goes to both channels unless one is named. */
struct device *device_open(const char *name, bool capture, unsigned int rate_hz,
			   enum audio_channel channel, struct error *err);
void device_close(struct device *device);

unsigned int device_rate_hz(const struct device *device);

/* Returns the samples read, 0 if none came within @wait_ms, or a fault. */
int device_read(struct device *device, float *samples, size_t max, int wait_ms);

/* Never waits. NULL @samples are silence. Returns 0 or a fault. */
int device_write(struct device *device, const float *samples, size_t count);

/* Drops what the device holds, as after an underrun. Returns a fault. */
int device_restart(struct device *device);

struct device_lag {
	double buffer_ms; /* waiting in the buffer between us and the device */
	double total_ms; /* between us and the jack */
};

struct device_lag device_lag(struct device *device);

/* Calls @found with each device that can capture. */
void device_list(void (*found)(void *context, const char *name), void *context);

#endif
