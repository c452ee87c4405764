/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * For Check tests in a guest: the card's side of /dev/faxboard-virtual, played by
 * hand. Every descriptor is non-blocking, and anything unforeseen fails the test.
 */
#ifndef FXB_TESTS_VIRTUAL_CARD_H
#define FXB_TESTS_VIRTUAL_CARD_H

#include <errno.h>

#include "core/link/wire.h"
#include "unit/unit.h"

#define VIRTUAL_SLOTS 4

#define ck_assert_errno(call, number)            \
	do {                                     \
		ck_assert_int_eq(call, -1);      \
		ck_assert_int_eq(errno, number); \
	} while (0)

struct fxb_identity virtual_identity(void);

/* Returns the card's side of a card that sends nothing but its identity. */
int virtual_plug_mute(void);

/* The same, but it keeps showing life, with messages that nobody receives. */
int virtual_plug(void);

/* Opens /dev/faxboard0 for @streams. */
int virtual_open(uint32_t streams);

/* Each of these writes one message, and returns 0 or -1. */
int put(int fd, const void *msg);
int put_bare(int fd, enum fxb_type type);
int put_mask(int fd, enum fxb_type type, uint32_t mask);
int put_frame(int fd, uint32_t id, size_t size);
int put_audio(int fd, enum fxb_type type, uint32_t time);
int put_done(int fd, uint32_t id);
int put_state(int fd, uint16_t flags, uint8_t tx_frames);
int put_time(int fd, uint32_t time);
int put_received(int fd, const uint8_t *data, size_t size);

/* Runs the card's clock, from 0, until no audio that it was given can be left. */
void virtual_outlast_audio(int card);

/* Waits for the next message, passing over the driver's heartbeats, and checks its type. */
union fxb_message expect(int fd, enum fxb_type type);
void expect_done(int fd, uint32_t id, enum fxb_status status);
void expect_nothing(int fd);

/* Waits until the driver asks the card for exactly @streams. */
void expect_subscription(int fd, uint32_t streams);

/* The first line of a sysfs file, valid until the next call. */
const char *read_attribute(const char *path);
void await_attribute(const char *path, const char *value);

/* Something of a plausible shape, or not, whose type is from @first_type. Returns its size. */
size_t random_message(union fxb_message *msg, uint8_t first_type, unsigned int *seed);

#endif
