/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes noise out of a picture, where it is doubtful, and keeps its lines. */
#ifndef FXB_MODES_FAX_SMOOTH_H
#define FXB_MODES_FAX_SMOOTH_H

#include <stddef.h>

/* So many rows at the top and at the bottom are only read. */
#define SMOOTH_MARGIN 4
#define SMOOTH_PLANES 6 /* of room to work in, each as large as the picture */

/* @variance is that of each of the @pixels, which are changed in place. */
void fax_smooth(float *pixels, const float *variance, size_t width, size_t height, float *room);

#endif
