// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/callsign.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define RESERVED_BITS 0x60
#define SHIFTED_SPACE (' ' << 1)

static bool is_call_letter(int c)
{
	return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

static bool parse_ssid(const char *text, uint8_t *ssid)
{
	size_t digits = strspn(text, DIGITS);

	if (digits < 1 || digits > 2 || text[digits])
		return false;
	*ssid = (uint8_t)strtoul(text, NULL, 10);
	return *ssid <= CALLSIGN_MAX_SSID;
}

/* A prefix, a digit and a suffix: W1AW and 9A2X, but not KH6, 9A or QRP. */
static bool is_home_call(const char *part, size_t length)
{
	size_t letter = 0;

	while (letter < length && !isalpha((unsigned char)part[letter]))
		letter++;
	return letter < length && isalpha((unsigned char)part[length - 1]) &&
	       strcspn(part + letter, DIGITS) < length - letter;
}

/* The last part that looks like one, since a country comes first: VP2E/W1AW. NULL if none. */
static const char *find_home_call(const char *text)
{
	const char *home = NULL;

	while (*text) {
		if (is_home_call(text, strcspn(text, "/-")))
			home = text;
		text += strcspn(text, "/");
		text += *text == '/';
	}
	return home;
}

static int refuse_stroke(const char *text, struct error *err)
{
	const char *home = find_home_call(text);

	if (!home)
		home = "N0CALL";
	return fail(
		err,
		"callsign '%.40s': an AX.25 address has room for only letters and digits, six at most, and an SSID; use %.*s, and sign in full in the text",
		text, (int)strcspn(home, "/-"), home);
}

int callsign_parse(struct callsign *call, const char *text, struct error *err)
{
	size_t length = strcspn(text, "-");
	struct callsign parsed = { 0 };

	if (!length)
		return fail(err, "a callsign is missing: write it like N0CALL or N0CALL-7");

	for (size_t i = 0; i < length; i++) {
		int c = text[i] >= 'a' && text[i] <= 'z' ? text[i] - 'a' + 'A' : text[i];

		if (c == '/')
			return refuse_stroke(text, err);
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

int callsign_check(const char *text, struct error *err)
{
	size_t length = strcspn(text, "-");
	struct callsign call;

	if (!callsign_parse(&call, text, err))
		return 0;
	if (text[length] && !parse_ssid(text + length + 1, &call.ssid))
		return fail(err, "callsign '%.40s': it may end in a dash and an SSID of 0 to %d",
			    text, CALLSIGN_MAX_SSID);
	if (strspn(text, "/" DIGITS LETTERS) < length || strlen(text) > CALLSIGN_MAX_SIGNED ||
	    !find_home_call(text) || *text == '/' || text[length - 1] == '/' || strstr(text, "//"))
		return fail(err,
			    "'%.40s' is not a callsign: write it like N0CALL, N0CALL-7 or N0CALL/P",
			    text);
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
