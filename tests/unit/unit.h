/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each test_*.c is a program of its own, and defines add_tests(). */
#ifndef FXB_TESTS_UNIT_H
#define FXB_TESTS_UNIT_H

#include <check.h>

void add_tests(TCase *tests);

#endif
