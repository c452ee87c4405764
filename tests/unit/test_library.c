// SPDX-License-Identifier: GPL-2.0-or-later
/* libfaxboard through its public header alone. */
#include <faxboard.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/sample.h"
#include "base/util.h"
#include "unit/unit.h"

#define RATE_HZ 8000
#define MAX_SAMPLES (60 * RATE_HZ)
#define PIECE 777
#define TEXT "CQ CQ DE N0CALL\n"
#define LINE "N0CALL>CQ:hello<0x1b>"
#define THREADS 4

struct audio {
	size_t count;
	float samples[MAX_SAMPLES];
};

static struct faxboard_encoder *encoder_for(const char *mode)
{
	struct faxboard_encoder *encoder = faxboard_encoder_new();

	ck_assert(!faxboard_encoder_set_mode(encoder, mode));
	ck_assert(!faxboard_encoder_set_option(encoder, "rate", "8000"));
	return encoder;
}

static struct faxboard_decoder *decoder_for(const char *mode)
{
	struct faxboard_decoder *decoder = faxboard_decoder_new();

	ck_assert(!faxboard_decoder_set_mode(decoder, mode));
	return decoder;
}

/* Frees @encoder. */
static struct audio *pull_all(struct faxboard_encoder *encoder)
{
	struct audio *audio = calloc(1, sizeof(*audio));
	size_t count;

	do {
		ck_assert(audio->count + PIECE <= MAX_SAMPLES);
		ck_assert(!faxboard_encoder_pull(encoder, audio->samples + audio->count, PIECE,
						 &count));
		audio->count += count;
	} while (count == PIECE);
	faxboard_encoder_free(encoder);
	return audio;
}

static struct audio *audio_of(const char *mode, const char *text)
{
	struct faxboard_encoder *encoder = encoder_for(mode);

	ck_assert(!faxboard_encoder_put_text(encoder, text));
	return pull_all(encoder);
}

/* Writes it as raw samples, and frees it. */
static void write_raw(int fd, struct audio *audio)
{
	int16_t *pcm = calloc(MAX_SAMPLES, sizeof(*pcm));

	samples_to_pcm(pcm, audio->samples, audio->count);
	ck_assert_int_eq(write(fd, pcm, audio->count * sizeof(*pcm)), audio->count * sizeof(*pcm));
	free(pcm);
	free(audio);
}

/* The next that is not news, or NULL at the end. */
static const struct faxboard_event *next_event(struct faxboard_decoder *decoder)
{
	const struct faxboard_event *event;
	enum faxboard_result result;

	while ((result = faxboard_decoder_read(decoder, -1, &event)) == FAXBOARD_EVENT)
		if (faxboard_event_kind(event) != FAXBOARD_NEWS)
			return event;
	ck_assert_msg(result == FAXBOARD_ENDED, "%s", faxboard_decoder_error(decoder));
	return NULL;
}

static bool is_readable(const struct faxboard_decoder *decoder, int wait_ms)
{
	return poll(&(struct pollfd){ faxboard_decoder_fd(decoder), POLLIN }, 1, wait_ms) > 0;
}

static void expect_refusal(int result, const char *error, const char *words)
{
	ck_assert_int_eq(result, -1);
	ck_assert_msg(strstr(error, words), "'%s' lacks '%s'", error, words);
}

struct trip {
	const char *mode;
	const char *sent;
	char heard[256];
	pthread_t thread;
};

static void *make_trip(void *context)
{
	struct trip *trip = context;
	struct audio *audio = audio_of(trip->mode, trip->sent);
	struct faxboard_decoder *decoder = decoder_for(trip->mode);
	const struct faxboard_event *event;

	audio->samples[3] = NAN;
	ck_assert(!faxboard_decoder_open_samples(decoder, RATE_HZ));
	for (size_t at = 0; at < audio->count; at += PIECE)
		ck_assert(!faxboard_decoder_push(decoder, audio->samples + at,
						 MIN(audio->count - at, PIECE)));
	ck_assert(!faxboard_decoder_finish(decoder));
	while ((event = next_event(decoder)))
		append(trip->heard, sizeof(trip->heard), "%s", faxboard_event_text(event));
	faxboard_decoder_free(decoder);
	free(audio);
	return NULL;
}

START_TEST(handles_in_several_threads_each_hear_their_own)
{
	struct trip trips[THREADS] = {
		{ "rtty", TEXT },
		{ "rtty", "RYRY THE OTHER ONE\n" },
		{ "psk31", "de n0call, in lower case\n" },
		{ "afsk1200", LINE },
	};

	for (size_t i = 0; i < THREADS; i++)
		ck_assert(!pthread_create(&trips[i].thread, NULL, make_trip, &trips[i]));
	for (size_t i = 0; i < THREADS; i++) {
		pthread_join(trips[i].thread, NULL);
		ck_assert_str_eq(trips[i].heard, trips[i].sent);
	}
}
END_TEST

START_TEST(a_frame_keeps_its_bytes_and_the_descriptor_tells_of_it)
{
	static const uint8_t frame[65536 + 22]; /* its size must not wrap */
	struct faxboard_encoder *encoder = encoder_for("afsk1200");
	struct faxboard_decoder *decoder = decoder_for("AFSK1200");
	const struct faxboard_event *event;
	struct audio *audio = audio_of("afsk1200", LINE);
	const uint8_t *data;
	size_t size;

	ck_assert(!faxboard_decoder_open_samples(decoder, RATE_HZ));
	ck_assert(!is_readable(decoder, 0));
	ck_assert_int_eq(faxboard_decoder_read(decoder, -1, &event), FAXBOARD_NOT_YET);
	ck_assert(!faxboard_decoder_push(decoder, audio->samples, audio->count));
	ck_assert(is_readable(decoder, 0));
	event = next_event(decoder);
	ck_assert(!is_readable(decoder, 0));
	ck_assert_int_eq(faxboard_event_kind(event), FAXBOARD_FRAME);
	ck_assert_double_eq_tol(faxboard_event_seconds(event), 0.57, 0.03);
	ck_assert_double_eq_tol(faxboard_event_number(event, "level_db"), -6, 3.5);
	ck_assert_double_eq(faxboard_event_number(event, "repaired"), 0);
	ck_assert_double_nan(faxboard_event_number(event, "speed"));
	ck_assert_uint_eq(faxboard_event_height(event), 0);
	data = faxboard_event_data(event, &size);
	ck_assert_uint_eq(size, 16 + 6);
	ck_assert_mem_eq(data + 16, "hello\033", 6);

	expect_refusal(faxboard_encoder_put_frame(encoder, frame, sizeof(frame)),
		       faxboard_encoder_error(encoder), "a frame is from");
	ck_assert(!faxboard_encoder_put_frame(encoder, data, size));
	free(audio);
	audio = pull_all(encoder);
	ck_assert(!faxboard_decoder_push(decoder, audio->samples, audio->count));
	ck_assert(!faxboard_decoder_finish(decoder));
	ck_assert_str_eq(faxboard_event_text(next_event(decoder)), LINE);
	ck_assert_ptr_null(next_event(decoder));
	ck_assert(is_readable(decoder, 0));
	expect_refusal(faxboard_decoder_push(decoder, audio->samples, 1),
		       faxboard_decoder_error(decoder), "finished");
	faxboard_decoder_free(decoder);
	free(audio);
}
END_TEST

START_TEST(a_picture_that_is_cut_short_comes_out_on_finishing)
{
	enum {
		WIDTH = 2080,
		HEIGHT = 60
	};
	struct faxboard_encoder *encoder = faxboard_encoder_new();
	struct faxboard_decoder *decoder = decoder_for("apt");
	uint8_t *sent = malloc(WIDTH * HEIGHT);
	const struct faxboard_event *event;
	const uint8_t *row;
	float samples[4800];
	size_t count;

	for (size_t i = 0; i < WIDTH * HEIGHT; i++)
		sent[i] = i % WIDTH < WIDTH / 4 ? 20 : 230;
	ck_assert(!faxboard_encoder_set_mode(encoder, "apt"));
	ck_assert(!faxboard_encoder_put_picture(encoder, sent, WIDTH, HEIGHT));
	free(sent);
	ck_assert(!faxboard_decoder_open_samples(decoder, 48000));
	for (int tenths = 0; tenths < 200; tenths++) {
		ck_assert(!faxboard_encoder_pull(encoder, samples, ARRAY_SIZE(samples), &count));
		ck_assert(!faxboard_decoder_push(decoder, samples, count));
	}
	ck_assert(!faxboard_decoder_finish(decoder));

	event = next_event(decoder);
	ck_assert_int_eq(faxboard_event_kind(event), FAXBOARD_PICTURE);
	ck_assert_uint_eq(faxboard_event_width(event), WIDTH);
	ck_assert_double_eq_tol((double)faxboard_event_height(event), 40, 2.5);
	row = faxboard_event_data(event, &count) + 20 * WIDTH;
	ck_assert_int_gt(row[WIDTH * 3 / 8], row[WIDTH / 8] + 150);
	faxboard_encoder_free(encoder);
	faxboard_decoder_free(decoder);
}
END_TEST

/* The writer stays, as a radio's does. */
START_TEST(a_quiet_pipe_gives_what_came_and_can_be_left)
{
	struct faxboard_decoder *decoder = decoder_for("afsk1200");
	const struct faxboard_event *event;
	char path[32];
	int ends[2];

	ck_assert(!pipe(ends));
	write_raw(ends[1], audio_of("afsk1200", LINE));
	snprintf(path, sizeof(path), "/dev/fd/%d", ends[0]);
	ck_assert(!faxboard_decoder_set_option(decoder, "rate", "8000"));
	ck_assert(!faxboard_decoder_open_file(decoder, path));
	ck_assert(is_readable(decoder, -1));
	ck_assert_str_eq(faxboard_event_text(next_event(decoder)), LINE);
	ck_assert_int_eq(faxboard_decoder_read(decoder, 20, &event), FAXBOARD_NOT_YET);
	if (_i) {
		ck_assert(!faxboard_decoder_finish(decoder));
		ck_assert_ptr_null(next_event(decoder));
	}
	faxboard_decoder_free(decoder);
}
END_TEST

/* The stop comes before the thread has decoded what opening read ahead. */
START_TEST(finishing_decodes_what_was_taken_and_closes_the_source)
{
	struct faxboard_decoder *decoder = decoder_for("afsk1200");
	const struct faxboard_event *event;
	struct pollfd writer = { 0 };
	char path[32];
	int ends[2];

	ck_assert(!pipe(ends));
	writer.fd = ends[1];
	write_raw(ends[1], audio_of("afsk1200", LINE));
	snprintf(path, sizeof(path), "/dev/fd/%d", ends[0]);
	ck_assert(!faxboard_decoder_set_option(decoder, "rate", "8000"));
	ck_assert(!faxboard_decoder_open_file(decoder, path));
	ck_assert(!faxboard_decoder_finish(decoder));
	ck_assert_ptr_nonnull(event = next_event(decoder));
	ck_assert_str_eq(faxboard_event_text(event), LINE);
	ck_assert_ptr_null(next_event(decoder));

	close(ends[0]);
	ck_assert_msg(poll(&writer, 1, 0) && writer.revents & POLLERR, "the pipe has a reader");
	ck_assert(!faxboard_decoder_finish(decoder));
	faxboard_decoder_free(decoder);
}
END_TEST

START_TEST(a_complete_message_says_how_much_of_it_was_lost)
{
	struct audio *audio = audio_of("navtex", "ZCZC EA39\nBUOY ADRIFT AT 5012N 00134W\nNNNN\n");
	struct faxboard_decoder *decoder = decoder_for("navtex");
	const struct faxboard_event *event;
	double marks = 0;

	memset(audio->samples + 15 * RATE_HZ, 0, RATE_HZ * sizeof(float));
	ck_assert(!faxboard_decoder_open_samples(decoder, RATE_HZ));
	ck_assert(!faxboard_decoder_push(decoder, audio->samples, audio->count));
	ck_assert(!faxboard_decoder_finish(decoder));
	while ((event = next_event(decoder)) && isnan(faxboard_event_number(event, "complete")))
		marks += *faxboard_event_text(event) == '*';
	ck_assert_ptr_nonnull(event);
	ck_assert_double_gt(marks, 0);
	ck_assert_double_eq(faxboard_event_number(event, "complete"), 1);
	ck_assert_double_eq(faxboard_event_number(event, "lost"), marks);
	faxboard_decoder_free(decoder);
	free(audio);
}
END_TEST

START_TEST(a_card_is_heard_after_a_failed_try_with_another)
{
	struct faxboard_decoder *decoder = decoder_for("afsk1200");
	int fd = memfd_create("audio", 0);
	char spec[32];

	write_raw(fd, audio_of("afsk1200", LINE));
	snprintf(spec, sizeof(spec), "file:/dev/fd/%d", fd);
	ck_assert(!faxboard_decoder_set_option(decoder, "rate", "8000"));
	expect_refusal(faxboard_decoder_open_card(decoder, "wire"), faxboard_decoder_error(decoder),
		       "wire");
	ck_assert(!faxboard_decoder_set_option(decoder, "speed", "20"));
	expect_refusal(faxboard_decoder_open_card(decoder, "unix:none"),
		       faxboard_decoder_error(decoder), "--speed are for a file");
	ck_assert_msg(!faxboard_decoder_open_card(decoder, spec), "%s",
		      faxboard_decoder_error(decoder));
	ck_assert_str_eq(faxboard_event_text(next_event(decoder)), LINE);
	ck_assert_ptr_null(next_event(decoder));
	faxboard_decoder_free(decoder);
}
END_TEST

START_TEST(a_decoder_refuses_calls_out_of_turn)
{
	struct faxboard_decoder *decoder = faxboard_decoder_new();
	const char *error = faxboard_decoder_error(decoder);
	const struct faxboard_event *event;

	expect_refusal(faxboard_decoder_set_option(decoder, "baud", "50"), error, "no mode");
	expect_refusal(faxboard_decoder_open_samples(decoder, RATE_HZ), error, "no mode");
	expect_refusal(faxboard_decoder_set_mode(decoder, NULL), error, "is no mode");
	for (size_t i = 0; faxboard_mode_name(i); i++)
		ck_assert(!faxboard_decoder_set_mode(decoder, faxboard_mode_name(i)));
	ck_assert(!faxboard_decoder_set_mode(decoder, "rtty"));
	expect_refusal(faxboard_decoder_read(decoder, -1, &event), error, "no source");
	expect_refusal(faxboard_decoder_finish(decoder), error, "no source");
	expect_refusal(faxboard_decoder_push(decoder, NULL, 0), error, "not opened for samples");
	expect_refusal(faxboard_decoder_open_samples(decoder, 0), error, "4000 to 384000");
	for (int i = 0; i < 1000; i++)
		ck_assert(!faxboard_decoder_set_option(decoder, "channel", "left"));
	expect_refusal(faxboard_decoder_open_samples(decoder, RATE_HZ), error,
		       "--channel is for a file");
	ck_assert(!faxboard_decoder_set_mode(decoder, "rtty"));
	ck_assert(!faxboard_decoder_open_samples(decoder, RATE_HZ));
	expect_refusal(faxboard_decoder_set_mode(decoder, "cw"), error, "has its source");
	expect_refusal(faxboard_decoder_open_file(decoder, "-"), error, "has its source");
	faxboard_decoder_free(decoder);
	faxboard_decoder_free(NULL);
}
END_TEST

START_TEST(an_encoder_says_what_it_refuses_and_what_it_changes)
{
	struct faxboard_encoder *encoder = encoder_for("rtty");
	const char *error = faxboard_encoder_error(encoder);
	char *much = memset(calloc(100002, 1), 'E', 100001);

	expect_refusal(faxboard_encoder_put_text(encoder, ""), error, "no text");
	expect_refusal(faxboard_encoder_put_text(encoder, much), error, "limit of 100000");
	expect_refusal(faxboard_encoder_put_picture(encoder, (uint8_t *)much, 1, 1), error,
		       "rtty carries text, not pictures");
	expect_refusal(faxboard_encoder_set_mode(encoder, "amtor-listen"), error,
		       "no mode to encode");
	ck_assert(!faxboard_encoder_set_mode(encoder, "wefax"));
	expect_refusal(faxboard_encoder_put_picture(encoder, (uint8_t *)much, 65535, 65535), error,
		       "at most 150 million");
	ck_assert(!faxboard_encoder_set_mode(encoder, "rtty"));
	ck_assert(!faxboard_encoder_put_text(encoder, "100%"));
	ck_assert(strstr(faxboard_encoder_news(encoder), "% as PCT"));
	expect_refusal(faxboard_encoder_put_text(encoder, "MORE"), error, "under way");
	faxboard_encoder_free(encoder);
	free(much);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, handles_in_several_threads_each_hear_their_own);
	tcase_add_test(tests, a_frame_keeps_its_bytes_and_the_descriptor_tells_of_it);
	tcase_add_test(tests, a_picture_that_is_cut_short_comes_out_on_finishing);
	tcase_add_loop_test(tests, a_quiet_pipe_gives_what_came_and_can_be_left, 0, 2);
	tcase_add_test(tests, finishing_decodes_what_was_taken_and_closes_the_source);
	tcase_add_test(tests, a_complete_message_says_how_much_of_it_was_lost);
	tcase_add_test(tests, a_card_is_heard_after_a_failed_try_with_another);
	tcase_add_test(tests, a_decoder_refuses_calls_out_of_turn);
	tcase_add_test(tests, an_encoder_says_what_it_refuses_and_what_it_changes);
}
