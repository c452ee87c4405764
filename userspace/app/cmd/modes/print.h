/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What "fxb decode" prints for lines, frames and pictures. */
#ifndef FXB_CMD_MODES_PRINT_H
#define FXB_CMD_MODES_PRINT_H

#include "port/lines.h"

void print_line_json(const struct line *line);

/* Behind its signal's frequency and mode. */
void print_line_labelled(const struct line *line);

void print_frame_json(const struct port *port, const struct event *event);
void print_frame(const struct port *port, const struct event *event, bool verbose);

void print_picture_json(const struct port *port, const struct event *event, const char *path);

#endif
