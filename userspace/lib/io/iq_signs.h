/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Telling IQ from audio, for a user who has not said. */
#ifndef FXB_IO_IQ_SIGNS_H
#define FXB_IO_IQ_SIGNS_H

#include "io/feed.h"

/* As the programs that write raw IQ end their files' names. */
enum iq_format iq_format_of_name(const char *path);

/* Reads the start of @feed, which has two channels. */
bool iq_signs_in(struct feed *feed);

#endif
