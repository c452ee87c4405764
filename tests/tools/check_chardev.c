// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs in a guest: /dev/faxboardN against a virtual card that the test plays. */
#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"
#include "support/virtual_card.h"

#define FRAMES FXB_MASK(FXB_MSG_RX_FRAME)
#define AUDIO FXB_MASK(FXB_MSG_RX_AUDIO)
#define STATE FXB_MASK(FXB_MSG_STATE)

static const uint8_t frame[FXB_MAX_FRAME];

static int events(int fd)
{
	struct pollfd request = { fd, POLLIN | POLLOUT };

	poll(&request, 1, 0);
	return request.revents;
}

START_TEST(a_card_appears_with_a_sound_identity_only)
{
	struct fxb_identity identity = virtual_identity();
	int card = open("/dev/faxboard-virtual", O_RDWR | O_NONBLOCK);

	ck_assert_errno(put_state(card, 0, 0), EPROTO);
	identity.major++;
	ck_assert_errno(put(card, &identity), EPROTONOSUPPORT);
	identity = virtual_identity();
	identity.tx_slots = 0;
	ck_assert_errno(put(card, &identity), EINVAL);
	ck_assert_errno(access("/dev/faxboard0", F_OK), ENOENT);

	identity = virtual_identity();
	ck_assert_int_eq(put(card, &identity), 0);
	ck_assert_int_eq(access("/sys/class/faxboard/faxboard0/device/net/fxb0", F_OK), 0);
	ck_assert_str_eq(read_attribute("/sys/class/faxboard/faxboard0/serial"), "..___2J__");
	expect(card, FXB_CMD_KEEPALIVE);
}

/* The script that runs this counts the lines in the kernel's log. */
START_TEST(a_card_that_turns_to_another_protocol_is_not_used_until_it_turns_back)
{
	int card = virtual_plug_mute(), file = virtual_open(FRAMES);
	struct fxb_identity identity = virtual_identity();

	identity.major = 177;
	for (int i = 0; i < 3; i++)
		ck_assert_errno(put(card, &identity), EPROTONOSUPPORT);
	ck_assert_errno(put_received(card, frame, 20), EPROTO);
	ck_assert_errno(put_frame(file, 1, 20), ENOLINK);

	identity = virtual_identity();
	ck_assert_int_eq(put(card, &identity), 0);
	ck_assert_int_eq(put_frame(file, 1, 20), 0);
}

START_TEST(statuses_and_flags_that_are_newer_than_the_driver_pass_through)
{
	int card = virtual_plug(), file = virtual_open(STATE);
	struct fxb_tx_done done;

	put_frame(file, 1, 20);
	done = fxb_tx_done(fxb_le32(expect(card, FXB_CMD_TX_FRAME).tx_frame.id), 0, 200);
	put(card, &done);
	expect_done(file, 1, 200);
	put_state(card, 0x8000, 0);
	ck_assert_uint_eq(fxb_le16(expect(file, FXB_MSG_STATE).state.flags), 0x8000);
}

START_TEST(cards_coexist)
{
	int first = virtual_plug_mute(), second = virtual_plug_mute();
	int file = open("/dev/faxboard1", O_RDWR | O_NONBLOCK);

	put_received(first, frame, 20);
	expect_nothing(file);
	close(first);
	put_received(second, frame, 20);
	expect(file, FXB_MSG_RX_FRAME);
	ck_assert_int_eq(access("/sys/class/faxboard/faxboard1/device/net/fxb1", F_OK), 0);
}

START_TEST(each_file_gets_its_own_streams)
{
	int card = virtual_plug(), plain, listener;

	expect_subscription(card, STATE);
	plain = open("/dev/faxboard0", O_RDONLY | O_NONBLOCK);
	listener = virtual_open(AUDIO);
	expect_subscription(card, STATE | FRAMES | AUDIO);

	put_audio(card, FXB_MSG_RX_AUDIO, 0);
	put_received(card, frame, FXB_MAX_FRAME);
	put_state(card, 0, 0);
	ck_assert_int_eq(events(listener), POLLIN | POLLOUT);
	expect(listener, FXB_MSG_RX_AUDIO);
	ck_assert_int_eq(events(listener), POLLOUT);
	expect(plain, FXB_MSG_RX_FRAME);
	expect(plain, FXB_MSG_STATE);
	expect_nothing(plain);

	close(plain);
	expect_subscription(card, STATE | AUDIO);
}

START_TEST(answers_reach_the_asker)
{
	int card = virtual_plug(), asker = virtual_open(0), other = virtual_open(0);
	struct fxb_refused refused = fxb_refused(FXB_CMD_SET, FXB_ERR_RANGE, 0);

	put_mask(asker, FXB_CMD_QUERY, FXB_MASK(FXB_MSG_IDENTITY) | STATE);
	ck_assert_uint_eq(fxb_le32(expect(card, FXB_CMD_QUERY).mask.mask), STATE);
	put_state(card, 0, 0);
	put_state(card, 0, 0);
	ck_assert_int_eq(expect(asker, FXB_MSG_IDENTITY).identity.tx_slots, VIRTUAL_SLOTS);
	expect(asker, FXB_MSG_STATE);
	expect_nothing(asker);
	expect_nothing(other);

	put_bare(asker, FXB_CMD_SET);
	expect(card, FXB_CMD_SET);
	put(card, &refused);
	expect(asker, FXB_MSG_REFUSED);
}

START_TEST(bad_reads_and_writes_each_have_their_errno)
{
	int card = virtual_plug(), file = virtual_open(FRAMES);
	struct fxb_mask mask = fxb_mask(FXB_CMD_QUERY, 0);
	uint8_t big[FXB_MAX_MESSAGE + 1] = { 0 };

	ck_assert_errno(write(file, &mask, 0), EINVAL);
	ck_assert_errno(write(file, &mask, sizeof(mask) - 1), EINVAL);
	ck_assert_errno(write(file, big, sizeof(big)), EMSGSIZE);
	ck_assert_errno(put_bare(file, FXB_CMD_QUERY), EINVAL);
	ck_assert_errno(put_state(file, 0, 0), EINVAL);
	ck_assert_errno(put_frame(file, 1, FXB_MIN_FRAME - 1), EINVAL);
	ck_assert_errno(put_frame(file, 1, FXB_MAX_FRAME + 1), EMSGSIZE);
	ck_assert_errno(lseek(file, 0, SEEK_SET), ESPIPE);
	expect_nothing(card);

	ck_assert_errno(put_received(card, frame, FXB_MIN_FRAME - 1), EINVAL);
	ck_assert_errno(put_bare(card, FXB_CMD_ABORT), EINVAL);
	ck_assert_errno(put_bare(card, FXB_MSG_RX_WIDE), EINVAL);
	ck_assert_str_eq(read_attribute("/sys/class/faxboard/faxboard0/link_errors"), "3");
	put_received(card, frame, 100);
	ck_assert_errno(read(file, big, 100), EMSGSIZE);
	expect(file, FXB_MSG_RX_FRAME);
}

START_TEST(a_stalled_reader_is_told_its_loss_and_others_lose_nothing)
{
	int card = virtual_plug(), slow = virtual_open(AUDIO), quick = virtual_open(AUDIO);
	const uint32_t sent = 400;
	uint32_t kept = 0, lost = 0, id;
	union fxb_message msg;
	bool answered = false;

	put_frame(slow, 7, 20);
	id = expect(card, FXB_CMD_TX_FRAME).tx_frame.id;
	for (uint32_t i = 0; i < sent; i++) {
		put_audio(card, FXB_MSG_RX_AUDIO, i);
		ck_assert_uint_eq(fxb_le32(expect(quick, FXB_MSG_RX_AUDIO).audio.time), i);
		if (i == sent - 10)
			put_done(card, id);
	}

	while (read(slow, &msg, sizeof(msg)) > 0) {
		if (msg.header.type == FXB_MSG_RX_AUDIO)
			ck_assert_uint_eq(fxb_le32(msg.audio.time), kept++);
		else if (msg.header.type == FXB_MSG_OVERRUN)
			lost += fxb_le32(msg.overrun.lost);
		answered |= msg.header.type == FXB_MSG_TX_DONE;
	}
	ck_assert(answered && lost > 10);
	ck_assert_uint_eq(kept + lost, sent);
}

START_TEST(one_file_transmits_until_it_aborts_or_closes)
{
	int card = virtual_plug(), first = virtual_open(0), second = virtual_open(0);
	uint32_t id;

	ck_assert_int_eq(put_audio(first, FXB_CMD_TX_AUDIO, 0), 0);
	expect(card, FXB_CMD_TX_AUDIO);
	ck_assert_errno(put_frame(second, 1, 20), EBUSY);
	ck_assert_errno(put_audio(second, FXB_CMD_TX_AUDIO, 0), EBUSY);
	ck_assert_int_eq(put_bare(second, FXB_CMD_ABORT), 0);
	close(virtual_open(0));
	expect_nothing(card);

	put_bare(first, FXB_CMD_ABORT);
	expect(card, FXB_CMD_ABORT);
	ck_assert_int_eq(put_frame(second, 1, 20), 0);
	id = expect(card, FXB_CMD_TX_FRAME).tx_frame.id;
	close(second);
	expect(card, FXB_CMD_ABORT);

	ck_assert_int_eq(put_frame(first, 1, 20), 0);
	put_done(card, id);
	expect_nothing(first);
}

START_TEST(completions_carry_the_senders_id_and_free_a_slot)
{
	int card = virtual_plug(), file = virtual_open(0), other = virtual_open(0);
	uint32_t id[VIRTUAL_SLOTS];

	for (uint32_t i = 0; i < VIRTUAL_SLOTS; i++) {
		ck_assert_int_eq(put_frame(file, 0xfffffff0 + i, FXB_MAX_FRAME), 0);
		id[i] = expect(card, FXB_CMD_TX_FRAME).tx_frame.id;
	}
	ck_assert_errno(put_frame(file, 9, 20), EAGAIN);
	ck_assert_int_eq(events(file), 0);

	put_done(card, id[2]);
	put_done(card, id[2]);
	put_done(card, ~id[2]);
	expect_done(file, 0xfffffff2, FXB_OK);
	ck_assert_int_eq(events(file), POLLOUT);
	expect_nothing(other);
}

START_TEST(a_blocked_writer_goes_on_when_the_card_reads)
{
	int card = virtual_plug(), file = virtual_open(0), status;
	uint32_t queued = 0;

	while (!put_audio(file, FXB_CMD_TX_AUDIO, queued))
		queued++;
	ck_assert_int_eq(errno, EAGAIN);

	if (!fork()) {
		fcntl(file, F_SETFL, 0);
		_exit(put_audio(file, FXB_CMD_TX_AUDIO, queued));
	}
	for (uint32_t i = 0; i <= queued; i++)
		ck_assert_uint_eq(fxb_le32(expect(card, FXB_CMD_TX_AUDIO).audio.time), i);
	ck_assert(wait(&status) > 0 && !status);
}

START_TEST(a_restart_fails_frames_and_renews_the_subscription)
{
	int card = virtual_plug(), file = virtual_open(AUDIO);
	struct fxb_identity identity = virtual_identity();

	put_frame(file, 5, 20);
	put(card, &identity);
	expect_done(file, 5, FXB_ERR_ABORTED);
	expect(file, FXB_MSG_IDENTITY);
	expect(card, FXB_CMD_ABORT);
	ck_assert_uint_eq(fxb_le32(expect(card, FXB_CMD_SUBSCRIBE).mask.mask), STATE | AUDIO);
}

START_TEST(a_frame_lost_on_the_link_is_given_up)
{
	int card = virtual_plug(), file = virtual_open(0);

	put_frame(file, 5, 20);
	while (poll(&(struct pollfd){ file, POLLIN }, 1, FXB_HEARTBEAT_MS) <= 0)
		put_state(card, 0, 0);
	expect_done(file, 5, FXB_ERR_ABORTED);
}

START_TEST(a_lost_abort_is_sent_again_but_not_for_a_lost_answer)
{
	int card = virtual_plug(), file = virtual_open(0);

	put_frame(file, 1, 20);
	expect(card, FXB_CMD_TX_FRAME);
	close(file);
	expect(card, FXB_CMD_ABORT);
	put_frame(virtual_open(0), 2, 20);
	expect(card, FXB_CMD_TX_FRAME);

	/* The driver allows an abort a second. The card holds one frame, and then both. */
	for (int64_t end_ms = monotonic_ms() + 1500; monotonic_ms() < end_ms;)
		usleep(FXB_HEARTBEAT_MS * 1000);
	put_state(card, FXB_STATE_PTT, 1);
	expect_nothing(card);
	put_state(card, FXB_STATE_PTT, 2);
	expect(card, FXB_CMD_ABORT);
}

START_TEST(nothing_queued_for_a_silent_card_is_sent_when_it_returns)
{
	int card = virtual_plug_mute(), file = virtual_open(0);

	put_frame(file, 5, 20);
	put_audio(file, FXB_CMD_TX_AUDIO, 0);
	expect_done(file, 5, FXB_ERR_HOST_GONE);
	ck_assert_errno(put_frame(file, 6, 20), ENOLINK);

	put_state(card, 0, 0);
	expect(card, FXB_CMD_ABORT);
	expect_nothing(card);
	ck_assert_int_eq(put_frame(file, 7, 20), 0);
}

START_TEST(removal_answers_frames_then_gives_enodev)
{
	int card = virtual_plug_mute(), file = virtual_open(0), status;
	union fxb_message msg;

	if (!fork()) {
		close(card);
		fcntl(file, F_SETFL, 0);
		expect_done(file, 5, FXB_ERR_HOST_GONE);
		_exit(read(file, &msg, sizeof(msg)) != -1 || errno != ENODEV);
	}
	put_frame(file, 5, 20);
	close(card);
	ck_assert(wait(&status) > 0 && !status);
	ck_assert_errno(put_frame(file, 6, 20), ENODEV);
	ck_assert_int_eq(events(file), POLLHUP | POLLERR);

	virtual_plug_mute();
	virtual_open(0);
}

/* An abort would also drop the frames of the card's serial port. */
START_TEST(a_file_whose_frames_have_gone_closes_without_an_abort)
{
	int card = virtual_plug(), file = virtual_open(0);

	put_frame(file, 1, 20);
	put_done(card, expect(card, FXB_CMD_TX_FRAME).tx_frame.id);
	expect_done(file, 1, FXB_OK);
	close(file);
	expect_nothing(card);
	ck_assert_int_eq(put_frame(virtual_open(0), 2, 20), 0);
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_card_appears_with_a_sound_identity_only);
	tcase_add_test(tests,
		       a_card_that_turns_to_another_protocol_is_not_used_until_it_turns_back);
	tcase_add_test(tests, statuses_and_flags_that_are_newer_than_the_driver_pass_through);
	tcase_add_test(tests, cards_coexist);
	tcase_add_test(tests, each_file_gets_its_own_streams);
	tcase_add_test(tests, answers_reach_the_asker);
	tcase_add_test(tests, bad_reads_and_writes_each_have_their_errno);
	tcase_add_test(tests, a_stalled_reader_is_told_its_loss_and_others_lose_nothing);
	tcase_add_test(tests, one_file_transmits_until_it_aborts_or_closes);
	tcase_add_test(tests, a_file_whose_frames_have_gone_closes_without_an_abort);
	tcase_add_test(tests, completions_carry_the_senders_id_and_free_a_slot);
	tcase_add_test(tests, a_blocked_writer_goes_on_when_the_card_reads);
	tcase_add_test(tests, a_restart_fails_frames_and_renews_the_subscription);
	tcase_add_test(tests, a_frame_lost_on_the_link_is_given_up);
	tcase_add_test(tests, a_lost_abort_is_sent_again_but_not_for_a_lost_answer);
	tcase_add_test(tests, nothing_queued_for_a_silent_card_is_sent_when_it_returns);
	tcase_add_test(tests, removal_answers_frames_then_gives_enodev);
}
