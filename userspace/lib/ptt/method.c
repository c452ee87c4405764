// SPDX-License-Identifier: GPL-2.0-or-later
#include "ptt/method.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/util.h"

#define CM108_USUAL_PIN 3
#define CM108_PINS 8
#define MAX_BAUD 4000000

/* Ends a string at @mark, and returns what followed it, or NULL. */
static char *cut(char *mark)
{
	if (!mark)
		return NULL;
	*mark = '\0';
	return mark + 1;
}

static bool parse_whole(const char *text, unsigned int min, unsigned int max, unsigned int *whole)
{
	double value;

	if (!text || !parse_number(text, &value) || value < min || value > max)
		return false;
	*whole = (unsigned int)value;
	return *whole == value;
}

/* "rts", "-dtr", "rts+dtr" or "dtr+-rts". */
static bool parse_lines(struct ptt_method *method, char *names)
{
	for (char *name; (name = strsep(&names, "+"));) {
		bool inverted = name[0] == '-';
		int line = !strcasecmp(name + inverted, "rts") ? TIOCM_RTS :
			   !strcasecmp(name + inverted, "dtr") ? TIOCM_DTR :
								 0;

		if (!line || method->lines & line)
			return false;
		method->lines |= line;
		method->inverted |= inverted ? line : 0;
	}
	return true;
}

static int parse_serial(struct ptt_method *method, const char *port, struct error *err)
{
	if (!port || !*port)
		return fail_usage(err, "name the serial port, as in rts:/dev/ttyUSB0");
	method->kind = PTT_SERIAL;
	append(method->device, sizeof(method->device), "%s", port);
	return 0;
}

static int parse_gpio(struct ptt_method *method, char *chip, bool inverted, struct error *err)
{
	if (!chip || !parse_whole(cut(strrchr(chip, ':')), 0, UINT16_MAX, &method->number))
		return fail_usage(err, "name a chip and a line, as in gpio:gpiochip0:17");
	method->kind = PTT_GPIO;
	method->inverted = inverted;
	append(method->device, sizeof(method->device), "%s%s", strchr(chip, '/') ? "" : "/dev/",
	       chip);
	return 0;
}

static int parse_cm108(struct ptt_method *method, char *device, struct error *err)
{
	const char *pin = device ? cut(strrchr(device, ':')) : NULL;

	if (device && !pin && device[0] && !device[strspn(device, "0123456789")]) {
		pin = device;
		device = NULL;
	}

	method->kind = PTT_CM108;
	method->number = CM108_USUAL_PIN;
	if (pin && !parse_whole(pin, 1, CM108_PINS, &method->number))
		return fail_usage(
			err,
			"expected cm108 or cm108:/dev/hidrawN, with :PIN from 1 to %d if it is not %d",
			CM108_PINS, CM108_USUAL_PIN);
	append(method->device, sizeof(method->device), "%s", device ? device : "");
	return 0;
}

static int add_option(struct ptt_method *method, const char *name, const char *value,
		      struct error *err)
{
	struct ptt_option *option = method->option + method->option_count;

	if (!value || !*name)
		return fail_usage(
			err,
			"'%s' is neither mic nor OPTION=VALUE; 'rigctl -m %u -L' lists the options",
			name, method->number);
	if (method->option_count == PTT_MAX_OPTIONS || strlen(name) >= sizeof(option->name) ||
	    strlen(value) >= sizeof(option->value))
		return fail_usage(err,
				  "Hamlib takes %d options here, with values of up to %zu bytes",
				  PTT_MAX_OPTIONS, sizeof(option->value) - 1);

	/* The port decides who owns the line, so it has one place. */
	if (!strcmp(name, "rig_pathname")) {
		snprintf(method->device, sizeof(method->device), "%s", value);
		return 0;
	}
	append(option->name, sizeof(option->name), "%s", name);
	append(option->value, sizeof(option->value), "%s", value);
	method->option_count++;
	return 0;
}

static char *trim(char *text)
{
	size_t size = strlen(text);

	while (size && text[size - 1] == ' ')
		text[--size] = '\0';
	return text + strspn(text, " ");
}

static int parse_rig(struct ptt_method *method, char *options, struct error *err)
{
	char *model = options ? trim(strsep(&options, ",")) : NULL;
	const char *baud = model ? cut(strrchr(model, '@')) : NULL;
	const char *port = model ? cut(strchr(model, ':')) : NULL;
	unsigned int rate;

	if (!parse_whole(model, 1, INT32_MAX, &method->number) ||
	    (baud && !parse_whole(baud, 1, MAX_BAUD, &rate)))
		return fail_usage(
			err, "expected a Hamlib model and port, as in rig:3073:/dev/ttyUSB0@19200");
	method->kind = PTT_RIG;
	append(method->device, sizeof(method->device), "%s", port ? port : "");
	if (baud && add_option(method, "serial_speed", baud, err))
		return -1;

	for (char *name; (name = strsep(&options, ","));) {
		char *value = cut(strchr(name, '='));

		name = trim(name);
		if (!value && !strcasecmp(name, "mic"))
			method->microphone = true;
		else if (add_option(method, name, value ? trim(value) : NULL, err))
			return -1;
	}
	return 0;
}

bool ptt_is_device(const struct ptt_method *method)
{
	return method->kind == PTT_RIG ? strchr(method->device, '/') != NULL : method->device[0];
}

int ptt_method_parse(struct ptt_method *method, const char *text, const char *sound_device,
		     struct error *err)
{
	char name[PTT_MAX_TEXT + 1], *rest;

	*method = (struct ptt_method){ .kind = PTT_VOX };
	append(method->sound_device, sizeof(method->sound_device), "%s", sound_device);
	if (!text || !strcasecmp(text, "vox"))
		return 0;
	if (!strcasecmp(text, "none")) {
		method->kind = PTT_NONE;
		return 0;
	}

	if (snprintf(name, sizeof(name), "%s", text) > PTT_MAX_TEXT)
		return fail_usage(err, "a keying method is at most %d bytes", PTT_MAX_TEXT);
	rest = cut(strchr(name, ':'));
	if (!strcasecmp(name + (name[0] == '-'), "gpio"))
		return parse_gpio(method, rest, name[0] == '-', err);
	if (!strcasecmp(name, "cm108"))
		return parse_cm108(method, rest, err);
	if (!strcasecmp(name, "rig"))
		return parse_rig(method, rest, err);
	if (parse_lines(method, name))
		return parse_serial(method, rest, err);
	return fail_usage(err, "'%s' is no way to key a radio; use " PTT_METHODS, text);
}
