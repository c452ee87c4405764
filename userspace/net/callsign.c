// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/callsign.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RESERVED_BITS 0x60
#define SHIFTED_SPACE (' ' << 1)

static bool is_call_letter(int c)
{
	return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

static bool parse_ssid(const char *text, uint8_t *ssid)
{
	size_t digits = strspn(text, "0123456789");

	if (digits < 1 || digits > 2 || text[digits])
		return false;
	*ssid = (uint8_t)strtoul(text, NULL, 10);
	return *ssid <= CALLSIGN_MAX_SSID;
}

int callsign_parse(struct callsign *call, const char *text, struct error *err)
{
	size_t length = strcspn(text, "-");
	struct callsign parsed = { 0 };

	if (!length)
		return fail(err, "a callsign is missing: write it like N0CALL or N0CALL-7");

	for (size_t i = 0; i < length; i++) {
		int c = text[i] >= 'a' && text[i] <= 'z' ? text[i] - 'a' + 'A' : text[i];

		if (!is_call_letter(c))
			return fail(
				err,
				"callsign '%.40s': AX.25 allows only letters and digits, as in N0CALL-7",
				text);
		if (i < CALLSIGN_LETTERS)
			parsed.base[i] = (char)c;
	}
	if (length > CALLSIGN_LETTERS)
		return fail(err, "callsign '%.40s': AX.25 allows at most %d letters and digits",
			    text, CALLSIGN_LETTERS);
	if (text[length] && !parse_ssid(text + length + 1, &parsed.ssid))
		return fail(err, "callsign '%.40s': the SSID after the dash must be 0 to %d", text,
			    CALLSIGN_MAX_SSID);
	*call = parsed;
	return 0;
}

struct callsign_text callsign_format(const struct callsign *call)
{
	struct callsign_text out;

	snprintf(out.text, sizeof(out.text), call->ssid ? "%s-%d" : "%s", call->base,
		 call->ssid & CALLSIGN_MAX_SSID);
	return out;
}

bool callsign_equal(const struct callsign *a, const struct callsign *b)
{
	return a->ssid == b->ssid && !strcmp(a->base, b->base);
}

void callsign_pack(const struct callsign *call, uint8_t wire[CALLSIGN_WIRE_SIZE])
{
	memset(wire, SHIFTED_SPACE, CALLSIGN_LETTERS);
	for (size_t i = 0; call->base[i]; i++)
		wire[i] = (uint8_t)(call->base[i] << 1);
	wire[CALLSIGN_LETTERS] = (uint8_t)(RESERVED_BITS | call->ssid << 1);
}

bool callsign_unpack(struct callsign *call, const uint8_t wire[CALLSIGN_WIRE_SIZE])
{
	size_t length = CALLSIGN_LETTERS;
	bool valid = true;

	while (length && wire[length - 1] == SHIFTED_SPACE)
		length--;

	*call = (struct callsign){ .ssid = wire[CALLSIGN_LETTERS] >> 1 & CALLSIGN_MAX_SSID };
	for (size_t i = 0; i < length; i++) {
		bool good = !(wire[i] & 1) && is_call_letter(wire[i] >> 1);

		call->base[i] = (char)(good ? wire[i] >> 1 : '?');
		valid &= good;
	}
	return valid && length;
}
