// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each mode sends and reads a short signal once for each allocation that it
 * makes, and that one fails. The sanitized build finds what then leaks.
 */
#include <faxboard.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/util.h"
#include "modes/setup.h"
#include "support/arq_contact.h"
#include "support/chart.h"
#include "support/iq_signal.h"
#include "unit/unit.h"

#define PIECE 4096
#define TEXT "ZCZC EA39\nCQ CQ DE N0CALL K\nNNNN\n"
#define PICTURE_WIDTH 900
#define PICTURE_LINES 14
#define ALL_TRIED 80 /* allocations; of later ones, only some */
#define LONGEST_S 36 /* of a picture's signal: it leaves out the start of a long phasing */

static _Atomic long until_failure; /* the allocation that takes this from 1 to 0 fails */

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
	char path[32]; /* of IQ */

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
	struct modem *modem = setup->mode->create(setup->mode, &setup->params,
						  &(struct sink){ trial, take, next_char });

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

	/* Only "auto" makes so many, hundreds, and mostly the same ones again. */
	for (long number = 1;; number += 1 + number / ALL_TRIED * (number / 8)) {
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
	} else if (mode->content == MODE_ANYTHING) {
		ck_assert(
			!setup_from_args(&trial.sending, &afsk1200_mode, MODE_ENCODE, &none, &err));
		send_signal(&trial);
	} else {
		record_contact(&trial);
	}
	fail_each_allocation(&trial, read_signal);
	ck_assert_msg(trial.read, "%s read nothing", mode->name);
	free(trial.sound.samples);
	free(drawing.picture);
}
END_TEST

static void encode_with_library(struct trial *trial)
{
	struct faxboard_encoder *encoder = faxboard_encoder_new();
	bool recording = !trial->sound.count;
	size_t count = PIECE;
	float samples[PIECE];
	bool failed = !encoder || faxboard_encoder_set_mode(encoder, trial->reading.mode->name) ||
		      faxboard_encoder_set_option(encoder, "rate", "48000") ||
		      faxboard_encoder_put_text(encoder, "N0CALL>CQ:hello");

	while (!failed && count == PIECE) {
		failed = faxboard_encoder_pull(encoder, samples, PIECE, &count);
		if (recording)
			sound_add(&trial->sound, samples, count);
	}
	trial->reported = !encoder || (failed && strstr(faxboard_encoder_error(encoder), "memory"));
	faxboard_encoder_free(encoder);
}

static void decode_with_library(struct trial *trial)
{
	struct faxboard_decoder *decoder = faxboard_decoder_new();
	enum faxboard_result result = FAXBOARD_FAILED;
	const struct faxboard_event *event;

	if (decoder && !faxboard_decoder_set_mode(decoder, trial->reading.mode->name) &&
	    !faxboard_decoder_set_option(decoder, "format", "cf32") &&
	    !faxboard_decoder_set_option(decoder, "rate", "8000") &&
	    !faxboard_decoder_open_file(decoder, trial->path))
		while ((result = faxboard_decoder_read(decoder, -1, &event)) >= FAXBOARD_EVENT)
			trial->read += event && faxboard_event_kind(event) == FAXBOARD_FRAME;
	trial->reported = !decoder || (result == FAXBOARD_FAILED &&
				       strstr(faxboard_decoder_error(decoder), "memory"));
	faxboard_decoder_free(decoder);
}

/* SSB is sought and FM is raised to a higher rate, so between them they make every part. */
START_TEST(the_library_reports_each_allocation_that_fails_on_iq)
{
	struct trial trial = { .reading = setup_of(mode_find(_i ? "afsk1200" : "afsk300")) };
	struct iq_station station = { .rate_hz = 8000, .deviation_hz = _i ? 1500 : 0 };
	int fd = memfd_create("iq", 0);
	struct iq_signal signal;
	size_t size;

	encode_with_library(&trial);
	fail_each_allocation(&trial, encode_with_library);

	signal = iq_signal_make(&station, trial.sound.samples, trial.sound.count, false);
	size = signal.count * sizeof(*signal.samples);
	ck_assert_int_eq(write(fd, signal.samples, size), size);
	snprintf(trial.path, sizeof(trial.path), "/dev/fd/%d", fd);
	fail_each_allocation(&trial, decode_with_library);
	ck_assert_uint_eq(trial.read, 1);
	free(signal.samples);
	free(trial.sound.samples);
}
END_TEST

void add_tests(TCase *tests)
{
	int modes = 0;

	while (all_modes[modes])
		modes++;
	tcase_add_loop_test(tests, a_mode_reports_each_allocation_that_fails, 0, modes);
	tcase_add_loop_test(tests, the_library_reports_each_allocation_that_fails_on_iq, 0, 2);
}
