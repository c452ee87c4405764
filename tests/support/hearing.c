// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/hearing.h"

#include <ctype.h>
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/auto/auto.h"
#include "modes/table.h"
#include "net/frame_text.h"
#include "port/on_samples.h"
#include "program/alloc.h"
#include "support/score.h"

#define TEXT_STEP 256
#define NEAR_HZ 20 /* beyond a signal's edge */

static const struct mode *as_named(const struct mode *mode)
{
	return mode == &amtor_listen_mode ? &amtor_arq_mode : mode_find(mode->name);
}

static struct transcript *transcript_of(struct hearing *hearing, const struct track *track)
{
	const struct mode *mode =
		as_named(track ? track->verdict.setup.mode : hearing->port->setup.mode);
	unsigned int id = track ? track->id : 0;

	for (size_t i = hearing->count; i--;)
		if (hearing->transcripts[i].id == id && hearing->transcripts[i].mode == mode)
			return &hearing->transcripts[i];
	hearing->transcripts =
		xreallocarray(hearing->transcripts, hearing->count + 1, sizeof(struct transcript));
	hearing->transcripts[hearing->count] =
		(struct transcript){ id, mode, track ? track->verdict.center_hz : 0, xstrdup("") };
	return &hearing->transcripts[hearing->count++];
}

static void write_down(struct transcript *transcript, char c)
{
	if (transcript->length % TEXT_STEP == 0)
		transcript->text =
			xreallocarray(transcript->text, transcript->length + TEXT_STEP + 1, 1);
	transcript->text[transcript->length++] = (char)(c ? c : LOST_CHARACTER);
	transcript->text[transcript->length] = '\0';
}

static void take(void *context, const struct event *event)
{
	struct hearing *hearing = context;
	char line[FRAME_TEXT_SIZE];

	if (event->kind == EVENT_TEXT) {
		write_down(transcript_of(hearing, event->track), event->c);
		write_down(&hearing->whole, event->c);
	} else if (event->kind == EVENT_FRAME) {
		frame_to_text(line, event->frame->data, event->frame->size);
		append(line, sizeof(line), "\n");
		for (const char *c = line; *c; c++)
			write_down(transcript_of(hearing, event->track), *c);
	} else if (event->kind == EVENT_PICTURE) {
		transcript_of(hearing, event->track)->lines += event->drawing->picture->height;
		free(event->drawing->picture);
	} else if (event->kind == EVENT_NEWS) {
		append(hearing->news, sizeof(hearing->news), "%s\n", event->words);
	}
}

struct hearing *hearing_start(const struct setup *setup, unsigned int rate_hz)
{
	struct hearing *hearing = xcalloc(1, sizeof(*hearing));
	struct error error;

	hearing->port = port_on_samples(rate_hz, setup, &(struct sink){ hearing, take }, &error);
	if (!hearing->port || port_vet(hearing->port, &error))
		errx(1, "%s", error.text);
	return hearing;
}

void hearing_add(struct hearing *hearing, const float *samples, size_t count)
{
	struct error error;

	if (port_push(hearing->port, samples, count, &error))
		errx(1, "%s", error.text);
}

void hearing_end(struct hearing *hearing)
{
	struct error error;

	if (port_push_end(hearing->port, &error))
		errx(1, "%s", error.text);
	port_finish(hearing->port);
}

void hearing_free(struct hearing *hearing)
{
	port_close(hearing->port);
	for (size_t i = 0; i < hearing->count; i++)
		free(hearing->transcripts[i].text);
	free(hearing->transcripts);
	free(hearing->whole.text);
	free(hearing);
}

struct hearing *hear(const struct mode *mode, const struct mix *mix)
{
	struct setup setup = setup_with(mode, MODE_DECODE, "");
	struct hearing *hearing = hearing_start(&setup, mix->rate_hz);

	hearing_add(hearing, mix->samples, mix->count);
	hearing_end(hearing);
	return hearing;
}

static size_t characters_of(const struct transcript *transcript)
{
	size_t count = transcript->lines;

	for (const char *c = transcript->text; *c; c++)
		count += !isspace((unsigned char)*c);
	return count;
}

size_t hearing_characters(const struct hearing *hearing)
{
	size_t count = 0;

	for (size_t i = 0; i < hearing->count; i++)
		count += characters_of(&hearing->transcripts[i]);
	return count;
}

/* Each run of white space becomes one space, and there is none at either end. */
static char *squeezed(const char *text)
{
	char *copy = xstrdup(text), *end = copy;

	for (; *text; text++)
		if (!isspace((unsigned char)*text))
			*end++ = *text;
		else if (end > copy && end[-1] != ' ')
			*end++ = ' ';
	end[end > copy && end[-1] == ' ' ? -1 : 0] = '\0';
	return copy;
}

static void score_text(const char *sent, const char *received, struct outcome *outcome)
{
	char *wanted = squeezed(sent), *got = squeezed(received);

	outcome->units = strlen(wanted);
	outcome->errors = edit_distance(wanted, got);
	free(wanted);
	free(got);
}

static void score_frames(const char *sent, const char *received, struct outcome *outcome)
{
	while (*sent) {
		size_t length = strcspn(sent, "\n");

		outcome->units++;
		outcome->errors += !memmem(received, strlen(received), sent, length);
		sent += length + !!sent[length];
	}
}

struct outcome hearing_outcome(const struct hearing *hearing, const struct emission *emission,
			       double dial_hz)
{
	double reach_hz = emission_width_hz(emission) / 2 + NEAR_HZ;
	struct outcome outcome = { 0 };
	char *text = xstrdup("");
	size_t lines = 0;

	for (size_t i = 0; i < hearing->count; i++) {
		const struct transcript *heard = &hearing->transcripts[i];
		char *before = text;

		if (!characters_of(heard) ||
		    (heard->id && !emission->mode->fm_width_hz &&
		     fabs(heard->center_hz - dial_hz - emission->center_hz) > reach_hz))
			continue;
		if (!outcome.named || heard->mode != emission->mode)
			outcome.named = heard->mode;
		lines += heard->lines;
		text = xasprintf("%s%s", before, heard->text);
		free(before);
	}
	if (emission->picture) {
		outcome.units = emission->picture->height;
		outcome.errors = outcome.units - MIN(lines, outcome.units);
	} else {
		(emission->mode->content == MODE_TEXT ? score_text : score_frames)(emission->text,
										   text, &outcome);
	}
	free(text);
	return outcome;
}

static void write_down_solid(struct transcript *transcript, const char *text)
{
	for (; text && *text; text++)
		if (!isspace((unsigned char)*text))
			write_down(transcript, *text);
}

struct outcome hearing_outcome_in_turn(const struct hearing *hearing, const struct emission *overs,
				       size_t count)
{
	struct transcript sent = { .text = xstrdup("") }, got = { .text = xstrdup("") };
	struct outcome outcome = { 0 };

	for (size_t i = 0; i < count; i++)
		write_down_solid(&sent, overs[i].text);
	write_down_solid(&got, hearing->whole.text);
	score_text(sent.text, got.text, &outcome);
	free(sent.text);
	free(got.text);
	return outcome;
}
