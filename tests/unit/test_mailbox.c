// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <unistd.h>

#include "api/mailbox.h"
#include "unit/unit.h"

#define EVENT_BYTES 1000000
#define EVENTS (3 * MAILBOX_FULL_MB)

static void *post_all(void *mailbox)
{
	uint8_t *data = calloc(EVENT_BYTES, 1);

	for (int i = 0; i < EVENTS && mailbox_await_room(mailbox); i++)
		mailbox_post(mailbox, &(struct faxboard_event){ FAXBOARD_PICTURE, i, "", data,
								EVENT_BYTES });
	mailbox_seal(mailbox, &(struct error){ "it broke" });
	free(data);
	return NULL;
}

/* First with a reader that catches up, then with one that leaves. */
START_TEST(a_full_mailbox_holds_its_writer_back_and_loses_nothing)
{
	struct faxboard_event *event;
	enum faxboard_result result;
	struct mailbox mailbox;
	struct error err;
	pthread_t writer;
	int taken = 0;

	ck_assert(mailbox_init(&mailbox));
	ck_assert(!pthread_create(&writer, NULL, post_all, &mailbox));
	while (!mailbox_full(&mailbox))
		usleep(1000);
	usleep(50000); /* for a writer that would not stop to run ahead */
	if (_i)
		mailbox_hurry(&mailbox);

	while ((result = mailbox_take(&mailbox, &event, &err)) != FAXBOARD_FAILED) {
		if (result == FAXBOARD_EVENT)
			ck_assert_double_eq(event->seconds, taken);
		else
			usleep(1000);
		taken += result == FAXBOARD_EVENT;
		free(event);
	}
	ck_assert_int_eq(taken, _i ? MAILBOX_FULL_MB : EVENTS);
	ck_assert_str_eq(err.text, "it broke");
	pthread_join(writer, NULL);
	mailbox_release(&mailbox);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_full_mailbox_holds_its_writer_back_and_loses_nothing, 0, 2);
}
