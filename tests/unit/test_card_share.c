// SPDX-License-Identifier: GPL-2.0-or-later
/* Several cards in one process that has no host, on devices of ALSA's file plugin. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/util.h"
#include "card/card.h"
#include "card/connection.h"
#include "io/device_id.h"
#include "unit/unit.h"

static char home[] = "/tmp/fxb-share-XXXXXX", config[64];
static struct error err;

static void define_devices(void)
{
	FILE *file;

	ck_assert(mkdtemp(home));
	setenv("HOME", home, 1);
	append(config, sizeof(config), "%s/.asoundrc", home);
	file = fopen(config, "w");

	/* The folder in their definitions keeps these apart from any other run's. */
	for (int i = 0; i < 2; i++)
		fprintf(file,
			"pcm.radio%d { type file slave.pcm null file \"%s/../../dev/%snull\" infile \"/dev/zero\" }\n",
			i, home, i ? "./" : "");
	fputs("pcm.rig { type asym capture.pcm \"plughw:7\" playback.pcm \"hw:8\" }\n"
	      "pcm.half { type dsnoop ipc_key 1 slave.pcm \"hw:7\" bindings.0 1 }\n"
	      "pcm.circle { type plug slave.pcm circle }\n",
	      file);
	fclose(file);
}

static void tidy(void)
{
	unlink(config);
	rmdir(home);
}

static bool same_device(const char *a, const char *b)
{
	return !strcmp(device_identify(a, true).text, device_identify(b, true).text);
}

START_TEST(a_device_is_known_by_any_of_its_names)
{
	ck_assert(same_device("hw:7", "plughw:7,0"));
	ck_assert(same_device("hw:7", "hw:CARD=7,DEV=0"));
	ck_assert(same_device("hw:7", "plug:'hw:7,0,0'"));
	ck_assert(same_device("hw:7", "rig"));
	ck_assert(same_device("radio0", "plug:radio0"));
	ck_assert_str_eq(device_identify("rig", false).text, "hw:8,0,0");
	ck_assert_str_eq(device_identify("null", true).text, "");
	ck_assert_str_eq(device_identify("circle", true).text, "unknown circle");

	ck_assert(!same_device("hw:7", "hw:7,1"));
	ck_assert(!same_device("hw:7", "hw:7,0,1"));
	ck_assert(!same_device("hw:7", "half"));
	ck_assert(!same_device("radio0", "radio1"));
}
END_TEST

static struct card *open_card(const char *spec, const char *ptt)
{
	struct card *card = card_open(&(struct card_options){ .spec = spec, .ptt = ptt }, &err);

	ck_assert_msg(card, "%s", err.text);
	return card;
}

static uint32_t counter(struct card *card, enum fxb_counter which)
{
	union fxb_message msg;

	ck_assert_msg(!card_query(card, FXB_MSG_COUNTERS, &msg, &err), "%s", err.text);
	return fxb_le32(msg.counters.value[which]);
}

static void await(struct card *card, enum fxb_type type, union fxb_message *msg)
{
	do
		ck_assert_int_eq(card_wait(card, msg, -1, &err), CARD_MESSAGE);
	while (msg->header.type != type);
}

static void send_one(struct card *card)
{
	const uint8_t frame[FXB_MIN_FRAME] = { 0 };
	union fxb_message msg;

	ck_assert_int_eq(card_set(card, FXB_SET_PERSIST, UINT8_MAX, &err), 0);
	ck_assert_int_eq(card_send_frame(card, 1, frame, sizeof(frame), &err), 0);
	await(card, FXB_MSG_TX_DONE, &msg);
	ck_assert_int_eq(msg.tx_done.status, FXB_OK);
}

START_TEST(a_process_holds_several_cards_and_one_card_twice)
{
	struct card *first = open_card("alsa:radio0", NULL),
		    *again = open_card("alsa:radio0", NULL);
	struct card *other = open_card("alsa:radio1", NULL);
	union fxb_message msg;
	uint32_t before;
	pid_t owner;

	ck_assert(card_is_borrowed(again, &owner) && owner == getpid());
	ck_assert(!card_is_borrowed(other, &owner));
	ck_assert_int_eq(card_set(first, FXB_SET_TXDELAY_MS, 10, &err), 0);
	send_one(again);
	ck_assert_uint_eq(counter(first, FXB_COUNT_TX_FRAMES), 1);
	ck_assert_uint_eq(counter(other, FXB_COUNT_TX_FRAMES), 0);
	ck_assert_uint_ne(card_setting(other, FXB_SET_TXDELAY_MS), 10);

	before = fxb_le32(card_state(again)->time);
	card_close(first);
	ck_assert_uint_eq(counter(again, FXB_COUNT_TX_FRAMES), 1);
	ck_assert(!card_is_borrowed(again, &owner));
	ck_assert_uint_eq(card_setting(again, FXB_SET_TXDELAY_MS), 10);
	ck_assert_int_eq(card_query(again, FXB_MSG_STATE, &msg, &err), 0);
	ck_assert_int_ge(fxb_ticks(before, fxb_le32(msg.state.time)), 0);

	send_one(again);
	ck_assert_uint_gt(counter(again, FXB_COUNT_RX_LOST_SAMPLES), 0);
	send_one(other);
	card_close(again);
	card_close(other);
}
END_TEST

/* The listener is not reading as the card goes, so the newcomer has nothing to inherit. */
START_TEST(a_card_that_was_started_afresh_gets_back_what_a_listener_relies_on)
{
	struct card *owner = open_card("alsa:radio0", NULL),
		    *listener = open_card("alsa:radio0", "none");
	union fxb_message msg;

	ck_assert_int_eq(card_set(owner, FXB_SET_TX_LEVEL, 11, &err), 0);
	ck_assert_int_eq(card_set(owner, FXB_SET_RX_GAIN, 222, &err), 0);
	card_close(owner);
	owner = open_card("alsa:radio0", NULL);
	ck_assert_int_eq(card_query(listener, FXB_MSG_SETTINGS, &msg, &err), 0);
	while (card_setting(owner, FXB_SET_RX_GAIN) != 222) {
		card_receive(listener, &msg, &err);
		card_wait(owner, &msg, 10, &err);
	}
	ck_assert_uint_ne(card_setting(owner, FXB_SET_TX_LEVEL), 11);
	card_close(listener);
	card_close(owner);
}
END_TEST

static void *open_briefly(void *context)
{
	struct error own;

	(void)context;
	return card_open(&(struct card_options){ .spec = "alsa:radio0", .ptt = "none" }, &own);
}

/* The listener holds back for a moment, in case one who transmits wants the card. */
START_TEST(a_brief_command_leaves_a_vacant_card_to_a_listener)
{
	struct card_options options = { .spec = "alsa:radio0",
					.ptt = "none",
					.source.channel = _i };
	struct card *owner = card_open(&options, &err), *listener = card_open(&options, &err);
	pthread_t thread;
	void *brief;
	pid_t pid;

	ck_assert_int_eq(card_subscribe(listener, FXB_MASK(FXB_MSG_RX_FRAME), &err), 0);
	card_close(owner);
	ck_assert_int_eq(pthread_create(&thread, NULL, open_briefly, NULL), 0);
	counter(listener, FXB_COUNT_RX_FRAMES);
	pthread_join(thread, &brief);
	ck_assert(!card_is_borrowed(listener, &pid));
	ck_assert(brief && card_is_borrowed(brief, &pid));
	card_close(brief);
	card_close(listener);
}
END_TEST

START_TEST(audio_is_torn_until_the_card_has_played_it)
{
	union fxb_message msg = { .state = { fxb_header(FXB_MSG_STATE, sizeof(msg.state)),
					     fxb_le32(5000 + 1919 + _i) } };
	struct fxb_audio audio = { fxb_header(FXB_CMD_TX_AUDIO, sizeof(audio)), fxb_le32(5000) };
	struct card card = { .timer_fd = -1, .kept = STAILQ_HEAD_INITIALIZER(card.kept) };

	seam_send(&card.seam, &audio, &msg.state);
	seam_receive(&card.seam, &msg);
	card_tear_seam(&card);
	ck_assert_int_eq(card_take_kept(&card, &msg), !_i);

	msg.audio = (struct fxb_audio){ fxb_header(FXB_MSG_RX_AUDIO, sizeof(audio)) };
	seam_receive(&card.seam, &msg);
	ck_assert_uint_eq(fxb_le16(msg.audio.flags), _i ? 0 : FXB_AUDIO_GAP);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, define_devices, tidy);
	tcase_add_test(tests, a_device_is_known_by_any_of_its_names);
	tcase_add_test(tests, a_process_holds_several_cards_and_one_card_twice);
	tcase_add_test(tests, a_card_that_was_started_afresh_gets_back_what_a_listener_relies_on);
	tcase_add_loop_test(tests, a_brief_command_leaves_a_vacant_card_to_a_listener,
			    AUDIO_CHANNEL_AUTO, AUDIO_CHANNEL_RIGHT);
	tcase_add_loop_test(tests, audio_is_torn_until_the_card_has_played_it, 0, 2);
}
