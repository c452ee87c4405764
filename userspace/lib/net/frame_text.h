/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A frame as one line of printable ASCII, "SRC>DST,VIA*:payload".
 *
 * Other bytes are written "<0x0d>", and so is a "<" that would be taken for
 * the start of such an escape. Frames other than UI with PID 0xf0 have their
 * control field ahead of the payload: "(RR res, n(r)=3, f=1)". A frame with no
 * AX.25 address field is shown whole after "?>?:".
 */
#ifndef FXB_NET_FRAME_TEXT_H
#define FXB_NET_FRAME_TEXT_H

#include <stdio.h>

#include "net/frame.h"

#define FRAME_TEXT_SIZE (FXB_MAX_FRAME * (sizeof("<0x00>") - 1) + 128)

/* Takes any bytes, up to FXB_MAX_FRAME of them. Returns @line, which has no line end. */
char *frame_to_text(char line[FRAME_TEXT_SIZE], const uint8_t *data, size_t size);

/* Makes a UI frame with PID 0xf0. Returns its size, or -1. */
int frame_from_text(uint8_t data[FXB_MAX_FRAME], const char *line, struct error *err);

/*
 * Writes members of a JSON object, with no braces and no comma at either end:
 * source, destination, path, type, role, poll, ns, nr, pid and payload, as far as
 * the frame has them, then always text (the line above) and hex (the whole frame).
 */
void frame_put_json(FILE *out, const uint8_t *data, size_t size);

#endif
