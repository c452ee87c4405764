/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AX.25 frames in a pcap file, as Wireshark and tcpdump read it. */
#ifndef FXB_NET_CAPTURE_H
#define FXB_NET_CAPTURE_H

#include <stddef.h>
#include <stdint.h>

#include "base/host.h"

struct capture;

/* Adds to an earlier capture, and refuses any other existing file. @path may be a FIFO. */
struct capture *capture_open(const char *path, const struct host *host, struct error *err);

/* The frame is in the file when this returns. @time_us counts from 1970. */
int capture_write(struct capture *capture, int64_t time_us, const uint8_t *data, size_t size,
		  struct error *err);

/* The time of day, for @time_us. */
int64_t capture_now_us(void);

void capture_close(struct capture *capture);

#endif
