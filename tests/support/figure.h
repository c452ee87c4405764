/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A benchmark's figures, added to the file $FXB_FIGURES for tests/bench/check.sh. */
#ifndef FXB_TESTS_FIGURE_H
#define FXB_TESTS_FIGURE_H

/* Returns @value, for the benchmark's own table. */
double figure(double value, const char *name_format, ...) __attribute__((format(printf, 2, 3)));

/* Excuses every figure whose name starts with @group and a slash. */
void figures_skipped(const char *group, const char *reason);

#endif
