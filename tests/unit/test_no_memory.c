// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each mode sends and reads a short signal once for each allocation that it
 * makes, and that one fails. The sanitized build finds what then leaks.
 */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/setup.h"
#include "support/arq_contact.h"
#include "support/chart.h"
#include "unit/unit.h"

#define PIECE 4096
#define TEXT "ZCZC EA39\nCQ CQ DE N0CALL K\nNNNN\n"
#define PICTURE_WIDTH 900
#define PICTURE_LINES 14
#define LONGEST_S 36 /* of a picture's signal: it leaves out the start of a long phasing */

static long until_failure; /* the allocation that takes this from 1 to 0 fails */

/* The linker sends our own calls here. NOLINTBEGIN */
#define WRAP(name, parameters, arguments)                                                      \
	void *__real_##name parameters;                                                        \
	void *__wrap_##name parameters;                                                        \
	void *__wrap_##name parameters                                                         \
	{                                                                                      \
		return until_failure > 0 && !--until_failure ? NULL : __real_##name arguments; \
	}

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *old, size_t size), (old, size))
WRAP(reallocarray, (void *old, size_t count, size_t size), (old, count, size))
WRAP(strdup, (const char *text), (text))
/* NOLINTEND */

struct trial {
	struct setup sending, reading;
	struct event item; /* a frame or a picture to send */
	struct sound sound;

	const char *text;
	size_t read; /* characters, frames and pictures */
	bool reported;
};

static void take(void *context, const struct event *event)
{
	struct trial *trial = context;

	if (event->kind == EVENT_TEXT || event->kind == EVENT_FRAME || event->kind == EVENT_PICTURE)
		trial->read++;
	if (event->kind == EVENT_PICTURE)
		free(event->drawing->picture);
	if (event->kind == EVENT_FAILURE)
		trial->reported |= !strcmp(event->words, "out of memory");
}

static int next_char(void *context)
{
	struct trial *trial = context;

	return *trial->text ? *trial->text++ : -1;
}

/* NULL, as a report of failure, if there is no memory. */
static struct modem *create(struct trial *trial, const struct setup *setup)
{
	struct modem *modem =
		setup->mode->create(&setup->params, &(struct sink){ trial, take, next_char });

	trial->reported = !modem;
	return modem;
}

/* It records the sound if no failure is due. */
static void send_signal(struct trial *trial)
{
	const struct mode *mode = trial->sending.mode;
	bool recording = !until_failure;
	struct modem *modem = create(trial, &trial->sending);
	float samples[PIECE];
	struct burst burst = { .horizon = INT64_MAX, .samples = samples, .max = PIECE };
	struct error err;

	if (!modem)
		return;
	trial->text = TEXT;
	if (!mode->send) {
		mode->command(modem, MODEM_START);
		mode->command(modem, MODEM_FINISH);
	} else if (mode->send(modem, &trial->item, &err)) {
		trial->reported = !strcmp(err.text, "out of memory");
	}
	while (mode->transmit(modem, &burst))
		if (recording)
			sound_add(&trial->sound, samples, burst.count);
	mode->destroy(modem);
}

/* It carries on after a failure, as a host may. */
static void read_signal(struct trial *trial)
{
	const struct mode *mode = trial->reading.mode;
	struct modem *modem = create(trial, &trial->reading);
	size_t count = trial->sound.count, at = 0;
	struct drawing draft;

	if (!modem)
		return;
	if (mode->content == MODE_PICTURES)
		at = count - MIN(count, (size_t)LONGEST_S * mode->rate_hz);
	for (; at < count; at += PIECE)
		mode->receive(modem, trial->sound.samples + at, MIN(count - at, PIECE));
	if (mode->draft && mode->draft(modem, &draft))
		free(draft.picture);
	if (mode->flush)
		mode->flush(modem);
	if (mode->finish)
		mode->finish(modem);
	mode->destroy(modem);
}

static void fail_each_allocation(struct trial *trial, void (*run)(struct trial *trial))
{
	const char *name = trial->reading.mode->name;

	for (long number = 1;; number++) {
		bool failed;

		trial->read = 0;
		until_failure = number;
		run(trial);
		failed = !until_failure;
		until_failure = 0;
		ck_assert_msg(trial->reported == failed, "%s: allocation %ld %s", name, number,
			      failed ? "failed unreported" : "was reported, but never made");
		ck_assert_msg(failed || number > 1, "%s: no allocation was seen", name);
		if (!failed)
			return;
	}
}

/* The modes that only take part in a contact hear the caller's side of one. */
static void record_contact(struct trial *trial)
{
	struct arq_contact *contact = arq_contact_create(&(struct arq_conditions){ .snr_db = 30 });
	struct arq_station *master = &contact->stations[MASTER];

	master->typist.to_send = TEXT;
	arq_contact_command(contact, MASTER, MODEM_START);
	for (int second = 0; second < 10; second++) {
		arq_contact_run(contact, 1);
		while (trial->sound.count < contact->now)
			sound_add(&trial->sound, &master->air[trial->sound.count % ARQ_RING], 1);
	}
	arq_contact_destroy(contact);
	ck_assert(
		selcall_parse("GPLX", ((struct fsk_params *)&trial->reading.params)->own_selcall));
}

START_TEST(a_mode_reports_each_allocation_that_fails)
{
	static const struct args none;
	static const uint8_t bytes[] = "\x86\xa2@@@@\xe0\x9c`\x86\x82\x98\x98\x61\x03\xf0hello";
	const struct mode *mode = all_modes[_i];
	struct fxb_frame frame = { .data = bytes, .size = sizeof(bytes) };
	struct drawing drawing = { chart_draw(PICTURE_WIDTH, PICTURE_LINES, 1) };
	struct trial trial = { .reading = setup_of(mode), .item.frame = &frame };
	struct error err;

	if (mode->content == MODE_PICTURES)
		trial.item.drawing = &drawing;
	if (mode->usage[MODE_ENCODE].summary) {
		ck_assert(!setup_from_args(&trial.sending, mode, MODE_ENCODE, &none, &err));
		ck_assert(!setup_from_args(&trial.reading, mode, MODE_DECODE, &none, &err));
		send_signal(&trial);
		fail_each_allocation(&trial, send_signal);
	} else {
		record_contact(&trial);
	}
	fail_each_allocation(&trial, read_signal);
	ck_assert_msg(trial.read, "%s read nothing", mode->name);
	free(trial.sound.samples);
	free(drawing.picture);
}
END_TEST

void add_tests(TCase *tests)
{
	int modes = 0;

	while (all_modes[modes])
		modes++;
	tcase_add_loop_test(tests, a_mode_reports_each_allocation_that_fails, 0, modes);
}
