/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FXB_BASE_DETACH_H
#define FXB_BASE_DETACH_H

/* For a child that must outlive us: leaves the terminal, blocks every signal, and takes @name. */
void detach_child(const char *name);

#endif
