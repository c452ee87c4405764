// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/macro.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/util.h"
#include "program/alloc.h"
#include "program/settings.h"

struct field {
	const char *name;
	const char *value;
	const char *source; /* for when it is empty */
};

const char *macro_setting(int number)
{
	char key[16];

	snprintf(key, sizeof(key), "f%d", number);
	return settings_get("macros", key);
}

static bool is_named(const char *name, size_t length, const char *wanted)
{
	return length == strlen(wanted) && !strncasecmp(name, wanted, length);
}

static int put_field(FILE *out, const char *name, size_t length, const struct macro_fields *fields,
		     struct error *err)
{
	static const char settings[] = "set it under [station] in the settings file";
	char time_text[sizeof("1804Z")], date_text[sizeof("2026-03-01")];
	const struct field known[] = {
		{ "call", fields->call, "give --call, or set it in the settings file" },
		{ "name", settings_get("station", "name"), settings },
		{ "qth", settings_get("station", "qth"), settings },
		{ "locator", settings_get("station", "locator"), settings },
		{ "dxcall", fields->dx_call, "enter the other station's callsign first" },
		{ "dxname", fields->dx_name, "enter the other operator's name first" },
		{ "rst", fields->rst, "enter a report first" },
		{ "time", time_text },
		{ "date", date_text },
		{ "nl", "\n" },
	};
	struct tm utc;

	gmtime_r(&fields->now, &utc);
	strftime(time_text, sizeof(time_text), "%H%MZ", &utc);
	strftime(date_text, sizeof(date_text), "%F", &utc);

	for (const struct field *field = known; field < known + ARRAY_SIZE(known); field++) {
		if (!is_named(name, length, field->name))
			continue;
		if (!field->value || !*field->value)
			return fail(err, "{%s} is empty: %s", field->name, field->source);
		fputs(field->value, out);
		return 0;
	}
	return fail(err, "{%.*s} is not a macro field: see faxboard.conf(5)", (int)length, name);
}

static int expand_into(FILE *out, const char *text, const struct macro_fields *fields,
		       struct macro *macro, struct error *err)
{
	while (*text) {
		const char *name = text + 1;
		size_t length;

		if (*text != '{' || *name == '{') {
			fputc(*text, out);
			text += *text == '{' ? 2 : 1;
			continue;
		}
		length = strcspn(name, "}");
		if (!name[length])
			return fail(err, "a { in the macro has no }: write {{ to send a brace");

		if (is_named(name, length, "tx"))
			macro->transmit = true;
		else if (is_named(name, length, "rx"))
			macro->receive = true;
		else if (put_field(out, name, length, fields, err))
			return -1;
		text = name + length + 1;
	}
	return 0;
}

int macro_expand(const char *text, const struct macro_fields *fields, struct macro *macro,
		 struct error *err)
{
	size_t size;
	FILE *out;
	int result;

	*macro = (struct macro){ 0 };
	out = xcheck(open_memstream(&macro->text, &size));
	result = expand_into(out, text, fields, macro, err);
	fclose(out);
	if (result) {
		free(macro->text);
		*macro = (struct macro){ 0 };
	}
	return result;
}
