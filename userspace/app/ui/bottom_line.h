/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A screen's last row: an open question, or else recent news, or else the hints. */
#ifndef FXB_UI_BOTTOM_LINE_H
#define FXB_UI_BOTTOM_LINE_H

#include "ui/client.h"
#include "ui/editor.h"

struct bottom_line {
	char flash[sizeof(struct error)]; /* room for any error's text */
	int64_t flash_until_ms;

	char question[128];
	struct editor *reply;
	answer_fn *answer; /* set while a question is open */
};

void bottom_line_init(struct bottom_line *line);
void bottom_line_free(struct bottom_line *line);

void bottom_line_flash(struct bottom_line *line, const char *text);
void bottom_line_ask(struct bottom_line *line, const char *question, const char *offer,
		     answer_fn *answer);

/* While a question is open. @context goes to its answer_fn. */
void bottom_line_key(struct bottom_line *line, int key, void *context);

void bottom_line_draw(const struct bottom_line *line, struct area area,
		      const struct screen_client *client);

#endif
