/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A steady echo that all but cancels one FSK tone, and leaves the other as it was. */
#ifndef FXB_TESTS_NOTCH_PATH_H
#define FXB_TESTS_NOTCH_PATH_H

#include "support/text_path.h"

/* The second and third taps lie @delay and one more sample behind the first. */
struct notch_path {
	size_t delay;
	float taps[3];
};

struct notch_path notch_path_of(double weak_hz, double strong_hz, double down_db);
void notch_path_pass(const struct notch_path *path, struct sound *sound);

#endif
