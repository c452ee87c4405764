/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AX.25 addresses: "N0CALL-7" as typed, and the seven bytes on the air. */
#ifndef FXB_NET_CALLSIGN_H
#define FXB_NET_CALLSIGN_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

#define CALLSIGN_LETTERS 6
#define CALLSIGN_MAX_SSID 15
#define CALLSIGN_TEXT_SIZE sizeof("N0CALL-15")
#define CALLSIGN_MAX_SIGNED 24 /* characters, with all its parts */
#define CALLSIGN_WIRE_SIZE 7

struct callsign {
	char base[CALLSIGN_LETTERS + 1]; /* upper-case letters and digits, padded with NUL */
	uint8_t ssid;
};

struct callsign_text {
	char text[CALLSIGN_TEXT_SIZE];
};

/* Takes either case. */
int callsign_parse(struct callsign *call, const char *text, struct error *err);

/* Whether any mode could sign with @text, even if AX.25 has no room for it: DL/W1AW/P. */
int callsign_check(const char *text, struct error *err);

/* For use in place: printf("%s", callsign_format(call).text). SSID 0 is left out. */
struct callsign_text callsign_format(const struct callsign *call);

bool callsign_equal(const struct callsign *a, const struct callsign *b);

/* The shifted form, with the reserved bits set and the C/H and extension bits clear. */
void callsign_pack(const struct callsign *call, uint8_t wire[CALLSIGN_WIRE_SIZE]);

/* False if @wire is not a valid address. What is wrong in it becomes "?". */
bool callsign_unpack(struct callsign *call, const uint8_t wire[CALLSIGN_WIRE_SIZE]);

#endif
