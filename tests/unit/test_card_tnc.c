// SPDX-License-Identifier: GPL-2.0-or-later
/* The card's own KISS port. test_kiss.c has the framing, which it shares with fxb tnc. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/card/report.h"
#include "dsp/noise.h"
#include "support/desk_tnc.h"
#include "unit/unit.h"

/* A>B, UI. */
#define HEAD "\x84@@@@@\xe0\x82@@@@@a\x03\xf0"
#define FRAME(text) "\xc0\x00" HEAD text "\xc0"
#define WITH_ACK(id, text) "\xc0\x0c" id HEAD text "\xc0"
#define ACK(id) "\xc0\x0c" id "\xc0"
#define TEN "0123456789"
#define HUNDRED TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN

#define WRITE(bytes) desk_tnc_write(desk, bytes, sizeof(bytes) - 1)
#define READS(bytes)                                                     \
	do {                                                             \
		ck_assert_uint_eq(desk->heard_size, sizeof(bytes) - 1);  \
		ck_assert_mem_eq(desk->heard, bytes, sizeof(bytes) - 1); \
	} while (0)

static struct desk_tnc *desk;
static struct desk_card *host;
static const uint16_t *setting;

static void set_up(void)
{
	desk = desk_tnc_create();
	host = &desk->host;
	setting = host->core.config.value;
}

static void tear_down(void)
{
	free(desk);
}

/* Returns the longest time that PTT was on. */
static int run(int ms)
{
	int keyed = 0, longest = 0;

	while (ms--) {
		keyed = desk_tnc_step(desk) ? keyed + 1 : 0;
		longest = MAX(longest, keyed);
	}
	return longest;
}

static void host_subscribes(uint32_t streams)
{
	struct fxb_mask msg = fxb_mask(FXB_CMD_SUBSCRIBE, streams);

	host->host_alive = true;
	desk_tnc_command(desk, &msg.header);
}

static void host_sends_frame(size_t size)
{
	struct fxb_tx_frame msg = {
		fxb_header(FXB_CMD_TX_FRAME, FXB_LENGTH(fxb_tx_frame, data, size)), .data = HEAD
	};

	desk_tnc_command(desk, &msg.header);
}

static void host_sends_audio(void)
{
	struct fxb_audio msg = { fxb_header(FXB_CMD_TX_AUDIO, sizeof(msg)),
				 .flags = fxb_le16(FXB_AUDIO_APPEND | FXB_AUDIO_LAST) };

	desk_tnc_command(desk, &msg.header);
}

START_TEST(a_frame_goes_out_and_comes_back_in_the_mode_that_was_set)
{
	const uint8_t set_mode[] = { 0xc0, 0x05, 1, 0xc0, 0x06, (uint8_t)_i, 0xc0 };

	desk_tnc_write(desk, set_mode, sizeof(set_mode));
	ck_assert_uint_eq(setting[FXB_SET_MODE], _i);
	WRITE(FRAME("\xdb\xdc and \xdb\xdd"));
	run(2000);
	READS(FRAME("\xdb\xdc and \xdb\xdd"));

	ck_assert_uint_eq(host->count[FXB_MSG_RX_FRAME] + host->count[FXB_MSG_TX_DONE], 0);
	ck_assert_uint_eq(host->count[FXB_MSG_SETTINGS], 1); /* from its own change */
}
END_TEST

START_TEST(settings_change_but_not_those_that_guard_the_transmitter)
{
	host_subscribes(FXB_MASK(FXB_MSG_STATE));
	WRITE("\xc0\x01\x19\xc0\x06\x46\x06\x00\x0a\xc0\x06\x46\x0d\x05\xdc\xc0");
	ck_assert_uint_eq(setting[FXB_SET_TXDELAY_MS], 250);
	ck_assert_uint_eq(setting[FXB_SET_TX_LEVEL], 10);
	ck_assert_uint_eq(setting[FXB_SET_CARRIER_HZ], 1500);
	ck_assert_uint_eq(host->count[FXB_MSG_SETTINGS], 1 + 3);

	/* The three limits, a level of 101, no key, no mode, and Dire Wolf's query. */
	WRITE("\x06\x46\x08\x0e\x10\xc0\x06\x46\x09\x0e\x10\xc0\x06\x46\x0a\x0e\x10\xc0"
	      "\x06\x46\x06\x00\x65\xc0\x06\x46\xff\x00\x01\xc0\x06\x23\xc0\x06TNC:\xc0");
	ck_assert(fxb_tnc_has_room(&desk->tnc));
	ck_assert_uint_eq(host->count[FXB_MSG_SETTINGS], 1 + 3);
	ck_assert_uint_eq(host->count[FXB_MSG_REFUSED], 0);
}
END_TEST

START_TEST(a_change_waits_for_the_frames_before_it)
{
	WRITE(WITH_ACK("id", "") "\x06\x01\xc0");
	while (!desk->heard_size) {
		ck_assert_uint_eq(setting[FXB_SET_MODE], FXB_MODE_AFSK1200);
		run(1);
	}
	run(10);
	ck_assert_uint_eq(setting[FXB_SET_MODE], FXB_MODE_AFSK300);
}
END_TEST

START_TEST(probes_text_and_echoes_never_key_it)
{
	WRITE("\x00" HEAD "with no opening\xc0");
	WRITE("AT\rATE0V1&C1\r+++\x7e\x00\x78\xf0\x7e\r\nlogin: \xc0");
	WRITE("\x0c a form feed, as in ACKMODE, and Latin-1: \xc0 bient\xf4t \xc0");
	WRITE("\xc0\x00\x08\x24\x00\x00\x00\x00\x00\x07\x07\x12\x20UUUUUUUUUUUUUUUU\xc0"); /* esptool */
	WRITE("\xc0\x00\x45\x00\x00\x1c\x00\x00\x00\x00\x40\x01\x00\x00\x0a\x00\x00\x01\xc0"); /* IP */
	WRITE("\xc0\x00@@@@@@@`bdfhj@@@@@@\xc0"); /* text that passes for shifted digits */
	WRITE("\xc0^@" HEAD "a terminal's echo\xc0");
	WRITE("\xc0\x00\x84@@@@@\xe0\x82@@@@@a\xc0");
	ck_assert_int_eq(run(1000), 0);
	WRITE(FRAME(""));
	ck_assert_int_gt(run(1000), 0);
}
END_TEST

static void card_hears(const char *bytes, size_t size)
{
	struct fxb_frame frame = { .data = (const uint8_t *)bytes, .size = size };

	fxb_report_frame(&host->core, &frame);
}

#define HEARS(text) card_hears(HEAD text, sizeof(HEAD text) - 1)

/* As a terminal does after "stty raw -echoctl". */
START_TEST(an_exact_echo_of_what_was_heard_never_keys_it)
{
	HEARS("one");
	HEARS("two");
	ck_assert_int_eq(run(FXB_TNC_ECHO_MS - 1), 0);
	desk_tnc_write(desk, desk->heard, desk->heard_size);
	ck_assert_int_eq(run(1000), 0);
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_TX_ABORTED), 2);

	HEARS("three");
	WRITE(FRAME("threE") FRAME("one"));
	run(2000);
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_TX_FRAMES), 2);
}
END_TEST

START_TEST(an_echo_never_keys_it_while_the_clients_frame_waits)
{
	WRITE(FRAME("own"));
	HEARS("another's");
	desk_tnc_write(desk, desk->heard, desk->heard_size);
	run(3000);
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_TX_FRAMES), 1);
}
END_TEST

START_TEST(an_echo_never_keys_it_after_being_held_back)
{
	host_subscribes(0);
	host_sends_frame(500);
	WRITE(FRAME("own"));
	for (char frame[] = HEAD "0"; frame[sizeof(frame) - 2] <= 'z'; frame[sizeof(frame) - 2]++)
		card_hears(frame, sizeof(frame) - 1);
	desk_tnc_write(desk, desk->heard, desk->heard_size);
	ck_assert_int_gt(run(8000), FXB_TNC_ECHO_MS);
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_TX_FRAMES), 2);
}
END_TEST

START_TEST(a_client_that_hears_itself_may_repeat_itself)
{
	WRITE("\xc0\x05\x01\xc0" FRAME("again"));
	run(1000);
	WRITE(FRAME("again"));
	run(1000);
	READS(FRAME("again") FRAME("again"));
}
END_TEST

START_TEST(an_echo_of_its_own_frame_never_keys_it)
{
	WRITE("\xc0\x05\x01\xc0" FRAME("once"));
	for (int i = 0; i < 300; i++) {
		run(10);
		desk_tnc_write(desk, desk->heard, desk->heard_size);
		desk->heard_size = 0;
	}
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_TX_FRAMES), 1);
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_TX_ABORTED), 1);
}
END_TEST

START_TEST(a_megabyte_of_noise_never_keys_it)
{
	struct rng rng = { 1 };
	uint8_t noise[1000];

	for (int round = 0; round < 1000; round++) {
		for (size_t i = 0; i < sizeof(noise); i++)
			noise[i] = (uint8_t)rng_u32(&rng);
		for (size_t i = 0; i < sizeof(noise); i += 50)
			memcpy(noise + i, (uint8_t[]){ FXB_KISS_END, FXB_KISS_DATA }, 2);
		desk_tnc_write(desk, noise, sizeof(noise));
		ck_assert(!desk_tnc_step(desk));
	}
	ck_assert_uint_gt(desk_counter(host, FXB_COUNT_TX_ABORTED), 10000);
}
END_TEST

START_TEST(half_a_frame_is_dropped_after_a_pause)
{
	WRITE("\xc0\x0cno" HEAD "hal");
	run(FXB_TNC_PAUSE_MS);
	WRITE("\xc0\x0cok" HEAD "slo");
	run(FXB_TNC_PAUSE_MS - 1);
	WRITE("w\xc0");
	run(2 * FXB_TNC_PAUSE_MS);
	WRITE("\x0cto" HEAD "after a shared end\xc0");
	run(2000);
	READS(ACK("ok") ACK("to"));
}
END_TEST

START_TEST(a_long_frame_outlasts_the_host_timeout)
{
	WRITE(WITH_ACK("id", HUNDRED HUNDRED HUNDRED HUNDRED));
	ck_assert_int_gt(run(4000), setting[FXB_SET_HOST_TIMEOUT_MS]);
	READS(ACK("id"));
}
END_TEST

START_TEST(the_key_down_limit_holds_against_a_flood)
{
	static const char frame[] = WITH_ACK("id", HUNDRED);
	static char flood[20][sizeof(frame) - 1];

	for (size_t i = 0; i < ARRAY_SIZE(flood); i++)
		memcpy(flood[i], frame, sizeof(flood[i]));
	desk_set(host, FXB_SET_FRAME_LIMIT_S, 3);
	WRITE(WITH_ACK("no", HUNDRED HUNDRED HUNDRED HUNDRED HUNDRED));
	desk_tnc_write(desk, flood, sizeof(flood));
	ck_assert_uint_gt(desk->unsent_size, 0);

	ck_assert_int_le(run(40000), 3000);
	ck_assert_uint_eq(desk->heard_size, ARRAY_SIZE(flood) * (sizeof(ACK("id")) - 1));
	ck_assert_ptr_null(memchr(desk->heard, 'n', desk->heard_size));
}
END_TEST

START_TEST(the_client_waits_for_the_host_and_both_hear_all)
{
	host_subscribes(FXB_MASK(FXB_MSG_RX_FRAME));
	desk_set(host, FXB_SET_FULL_DUPLEX, 1);
	host_sends_frame(sizeof(HEAD) - 1);
	WRITE(FRAME("second"));
	ck_assert(!fxb_tnc_has_room(&desk->tnc));
	run(2000);
	READS(FRAME("") FRAME("second"));
	ck_assert_uint_eq(host->count[FXB_MSG_RX_FRAME], 2);
	ck_assert_uint_eq(host->count[FXB_MSG_TX_DONE], 1);
	ck_assert_uint_eq(host->done[0].status, FXB_OK);
}
END_TEST

START_TEST(the_host_is_told_busy_and_gets_the_next_turn)
{
	host_subscribes(0);
	WRITE(WITH_ACK("1s", ""));
	host_sends_frame(20);
	host_sends_audio();
	ck_assert_uint_eq(host->done[0].status, FXB_ERR_BUSY);
	ck_assert_uint_eq(host->last[FXB_MSG_REFUSED].refused.status, FXB_ERR_BUSY);

	WRITE(WITH_ACK("2n", ""));
	run(1000);
	READS(ACK("1s"));
	host_sends_frame(20);
	run(3000);
	ck_assert_uint_eq(host->done[1].status, FXB_OK);
	READS(ACK("1s") ACK("2n"));
}
END_TEST

static const enum fxb_key guarded_keys[] = { FXB_SET_TX_LEVEL, FXB_SET_FRAME_LIMIT_S,
					     FXB_SET_AUDIO_LIMIT_S, FXB_SET_HOST_TIMEOUT_MS };

static void host_sets_with_persist(enum fxb_key key, uint32_t value, uint32_t persist)
{
	struct fxb_settings msg = { fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, 2)),
				    { fxb_setting(FXB_SET_PERSIST, persist),
				      fxb_setting(key, value) } };

	desk_tnc_command(desk, &msg.header);
}

START_TEST(the_host_may_lower_but_not_raise_under_the_clients_frames)
{
	const struct fxb_refused *refused = &host->last[FXB_MSG_REFUSED].refused;
	enum fxb_key key = guarded_keys[_i];
	uint32_t before = setting[key];

	WRITE(WITH_ACK("id", HUNDRED));
	ck_assert_int_gt(run(100), 0);
	host_sets_with_persist(key, before + 1, 1);
	ck_assert_uint_eq(setting[key], before);
	ck_assert_uint_eq(setting[FXB_SET_PERSIST], UINT8_MAX);
	ck_assert_uint_eq(refused->command, FXB_CMD_SET);
	ck_assert_uint_eq(refused->status, FXB_ERR_BUSY);
	ck_assert_uint_eq(fxb_le16(refused->key), key);

	host_sets_with_persist(key, before, 2);
	ck_assert_uint_eq(setting[FXB_SET_PERSIST], 2);
	host_sets_with_persist(key, before - 1, 2);
	ck_assert_uint_eq(setting[key], before - 1);

	run(2000);
	READS(ACK("id"));
	host_sets_with_persist(key, before + 1, 2);
	ck_assert_uint_eq(setting[key], before + 1);
	ck_assert_uint_eq(host->count[FXB_MSG_REFUSED], 1);
}
END_TEST

START_TEST(the_boot_loader_is_refused_under_the_clients_frames)
{
	const struct fxb_bootloader msg = { fxb_header(FXB_CMD_BOOTLOADER, sizeof(msg)),
					    fxb_le32(FXB_BOOTLOADER_MAGIC) };

	WRITE(WITH_ACK("id", HUNDRED));
	ck_assert_int_gt(run(100), 0);
	desk_tnc_command(desk, &msg.header);
	ck_assert_uint_eq(host->last[FXB_MSG_REFUSED].refused.command, FXB_CMD_BOOTLOADER);
	ck_assert_uint_eq(host->last[FXB_MSG_REFUSED].refused.status, FXB_ERR_BUSY);
	run(2000);
	READS(ACK("id"));
}
END_TEST

START_TEST(the_gaps_between_bursts_of_audio_are_left_alone)
{
	host_subscribes(0);
	for (int burst = 0; burst < 10; burst++) {
		host_sends_audio();
		if (!burst)
			WRITE(WITH_ACK("id", ""));
		ck_assert_int_lt(run(450), 50);
	}
	run(FXB_TNC_YIELD_MS + 1000);
	READS(ACK("id"));
}
END_TEST

START_TEST(a_dead_host_is_unkeyed_and_holds_nothing_up)
{
	host_sends_frame(FXB_MAX_FRAME);
	host->host_full = true;
	WRITE(WITH_ACK("id", ""));
	ck_assert_int_le(run(4000), setting[FXB_SET_HOST_TIMEOUT_MS]);
	READS(ACK("id"));
}
END_TEST

START_TEST(a_client_that_stops_reading_holds_nothing_up)
{
	desk->client_full = true;
	WRITE(WITH_ACK("id", ""));
	run(1000);
	ck_assert(!fxb_card_busy(&host->core));
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_LINK_DROPS), 1);
}
END_TEST

START_TEST(each_loses_only_its_own_frames_with_its_bus)
{
	host_subscribes(FXB_MASK(FXB_MSG_STATE));
	host_sends_frame(20);
	fxb_tnc_client_lost(&desk->tnc);
	run(1000);
	ck_assert_uint_eq(desk_counter(host, FXB_COUNT_TX_FRAMES), 1);

	WRITE(WITH_ACK("no", "") "\x01\x01\xc0");
	ck_assert_int_gt(run(100), 0);
	fxb_tnc_client_lost(&desk->tnc);
	host->count[FXB_MSG_STATE] = 0;
	ck_assert_int_eq(run(1000), 0);
	ck_assert_uint_gt(host->count[FXB_MSG_STATE], 0);

	WRITE(WITH_ACK("ok", ""));
	fxb_tnc_host_lost(&desk->tnc);
	run(1000);
	READS(ACK("ok"));
}
END_TEST

/* Or fxb would take them for a killed program's, and abort them. */
START_TEST(the_host_is_told_only_of_its_own_frames)
{
	host_subscribes(FXB_MASK(FXB_MSG_STATE));
	WRITE(FRAME(HUNDRED));
	run(500);
	ck_assert(fxb_le16(host->last[FXB_MSG_STATE].state.flags) & FXB_STATE_PTT);
	ck_assert_uint_eq(host->last[FXB_MSG_STATE].state.tx_frames, 0);

	run(1500);
	host_sends_frame(100);
	run(500);
	ck_assert_uint_eq(host->last[FXB_MSG_STATE].state.tx_frames, 1);
}
END_TEST

START_TEST(the_host_can_always_unkey_it)
{
	struct fxb_header abort = fxb_header(FXB_CMD_ABORT, sizeof(abort));

	WRITE(WITH_ACK("no", HUNDRED));
	ck_assert_int_gt(run(100), 0);
	desk_tnc_command(desk, &abort);
	ck_assert_int_eq(run(2000), 0);
	ck_assert_uint_eq(desk->heard_size + host->count[FXB_MSG_TX_DONE], 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_loop_test(tests, a_frame_goes_out_and_comes_back_in_the_mode_that_was_set, 0,
			    FXB_MODE_COUNT);
	tcase_add_test(tests, settings_change_but_not_those_that_guard_the_transmitter);
	tcase_add_test(tests, a_change_waits_for_the_frames_before_it);
	tcase_add_test(tests, probes_text_and_echoes_never_key_it);
	tcase_add_test(tests, an_exact_echo_of_what_was_heard_never_keys_it);
	tcase_add_test(tests, an_echo_never_keys_it_while_the_clients_frame_waits);
	tcase_add_test(tests, an_echo_never_keys_it_after_being_held_back);
	tcase_add_test(tests, a_client_that_hears_itself_may_repeat_itself);
	tcase_add_test(tests, an_echo_of_its_own_frame_never_keys_it);
	tcase_add_test(tests, a_megabyte_of_noise_never_keys_it);
	tcase_add_test(tests, half_a_frame_is_dropped_after_a_pause);
	tcase_add_test(tests, a_long_frame_outlasts_the_host_timeout);
	tcase_add_test(tests, the_key_down_limit_holds_against_a_flood);
	tcase_add_test(tests, the_client_waits_for_the_host_and_both_hear_all);
	tcase_add_test(tests, the_host_is_told_busy_and_gets_the_next_turn);
	tcase_add_loop_test(tests, the_host_may_lower_but_not_raise_under_the_clients_frames, 0,
			    ARRAY_SIZE(guarded_keys));
	tcase_add_test(tests, the_boot_loader_is_refused_under_the_clients_frames);
	tcase_add_test(tests, the_gaps_between_bursts_of_audio_are_left_alone);
	tcase_add_test(tests, a_dead_host_is_unkeyed_and_holds_nothing_up);
	tcase_add_test(tests, a_client_that_stops_reading_holds_nothing_up);
	tcase_add_test(tests, each_loses_only_its_own_frames_with_its_bus);
	tcase_add_test(tests, the_host_is_told_only_of_its_own_frames);
	tcase_add_test(tests, the_host_can_always_unkey_it);
}
