/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Pictures as PNG files. */
#ifndef FXB_IO_PNG_FILE_H
#define FXB_IO_PNG_FILE_H

#include <time.h>

#include "base/error.h"
#include "base/picture.h"

#define PICTURE_MAX_SIDE 65535
#define PICTURE_MAX_PIXELS 150000000

enum palette {
	PALETTE_GREY,
	PALETTE_BLACK_AND_WHITE,
	PALETTE_4_COLOURS,
	PALETTE_8_COLOURS,
	PALETTE_16_COLOURS,
};

#define PALETTE_NAMES "grey|bw|4|8|16"

struct picture_notes {
	enum palette palette;
	time_t time;
	const char *description; /* ASCII */
};

/* Takes any colour type and depth; what is transparent becomes white. "-" is standard input. */
struct picture *picture_load(const char *path, struct error *err);

/* Replaces @path whole, or not at all. "-" is standard output. */
int picture_save(const struct picture *picture, const struct picture_notes *notes, const char *path,
		 struct error *err);

#endif
