// SPDX-License-Identifier: GPL-2.0-or-later
#include "api/event.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct faxboard_event *event_copy(const struct faxboard_event *event)
{
	size_t text_size = strlen(event->text) + 1;
	struct faxboard_event *copy = malloc(sizeof(*copy) + event->size + text_size);
	uint8_t *data;

	if (!copy)
		return NULL;
	*copy = *event;
	copy->data = data = (uint8_t *)(copy + 1);
	if (event->size)
		memcpy(data, event->data, event->size);
	copy->text = memcpy(data + event->size, event->text, text_size);
	return copy;
}

enum faxboard_kind faxboard_event_kind(const struct faxboard_event *event)
{
	return event->kind;
}

double faxboard_event_seconds(const struct faxboard_event *event)
{
	return event->seconds;
}

const char *faxboard_event_text(const struct faxboard_event *event)
{
	return event->text;
}

const uint8_t *faxboard_event_data(const struct faxboard_event *event, size_t *size)
{
	*size = event->size;
	return event->data;
}

size_t faxboard_event_width(const struct faxboard_event *event)
{
	return event->width;
}

size_t faxboard_event_height(const struct faxboard_event *event)
{
	return event->width ? event->size / event->width : 0;
}

double faxboard_event_number(const struct faxboard_event *event, const char *name)
{
	for (size_t i = 0; i < EVENT_MAX_NUMBERS && event->numbers[i].name; i++)
		if (!strcmp(event->numbers[i].name, name))
			return event->numbers[i].value;
	return NAN;
}
