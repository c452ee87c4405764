// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole stations on a channel that loses and repeats frames. */
#include <string.h>

#include "base/util.h"
#include "support/link_user.h"
#include "unit/unit.h"

#define SEEDS 150
#define TRANSFER_SIZE 3000
#define GIVE_UP_MS (10 * 3600 * 1000)

struct end {
	struct link_user user;
	uint8_t data[TRANSFER_SIZE];
	size_t written;
};

static struct station *random_station(struct rng *rng)
{
	struct station_config config = { .link = LINK_DEFAULTS };

	config.link.window = 1 + rng_below(rng, FRAME_MODULUS - 1);
	config.link.packet_size = 32 + rng_below(rng, 225);
	return station_create(&config);
}

static struct station *digipeater(const char *call)
{
	return station_create(&(struct station_config){ .call = call_of(call), .digipeat = true });
}

static void fill(struct end *end, struct rng *rng)
{
	*end = (struct end){ 0 };
	for (size_t i = 0; i < TRANSFER_SIZE; i++)
		end->data[i] = rng_u32(rng);
}

/* Writes in odd pieces, and now and then stops reading for a while. */
static void behave(struct end *end, struct rng *rng)
{
	struct link *link = end->user.link;
	size_t size = rng_below(rng, 400);

	if (!link || end->user.ends || rng_below(rng, 10))
		return;
	size = MIN(size, TRANSFER_SIZE - end->written);
	if (link_write(link, PID_TEXT, end->data + end->written, size))
		end->written += size;
	if (link->busy ? !rng_below(rng, 5) : !rng_below(rng, 100))
		link_set_busy(link, !link->busy);
}

static bool complete(const struct end *end)
{
	return end->user.received.size == TRANSFER_SIZE;
}

/* What arrived is the start of what was sent, and a link that fell short said so. */
static void check(struct end *end, const struct end *other, bool finished, int seed)
{
	struct buffer *received = &end->user.received;

	ck_assert_msg(
		received->size <= other->written &&
			(!received->size || !memcmp(received->data, other->data, received->size)),
		"seed %d: wrong data", seed);
	ck_assert_msg(!end->user.link, "seed %d: the link hangs", seed);
	ck_assert_msg(finished || !end->user.connections || end->user.reason > LINK_END_REMOTE ||
			      other->user.reason > LINK_END_REMOTE,
		      "seed %d: no failure was reported", seed);
	buffer_release(received);
}

/* Returns whether everything arrived, both ways. */
static bool transfer(struct channel *channel, const char *route, int seed)
{
	struct end caller, called;
	bool finished;

	fill(&caller, &channel->rng);
	fill(&called, &channel->rng);
	link_user_listen(&called.user, channel->stations[1], "B");
	link_user_connect(&caller.user, channel->stations[0], route);

	while ((caller.user.link || called.user.link) && channel->now_ms < GIVE_UP_MS) {
		behave(&caller, &channel->rng);
		behave(&called, &channel->rng);
		if (complete(&caller) && complete(&called) && caller.user.link &&
		    !caller.user.link->closing)
			link_close(caller.user.link);
		channel_turn(channel);
	}

	finished = complete(&caller) && complete(&called);
	check(&caller, &called, finished, seed);
	check(&called, &caller, finished, seed);
	channel_free(channel);
	return finished;
}

static const struct {
	double loss;
	double duplication;
	int least_percent; /* that must get through */
} conditions[] = {
	{ 0, 0, 100 }, { 0, 0.3, 100 }, { 0.3, 0, 90 }, { 0.3, 0.3, 90 }, { 0.7, 0.3, 0 }
};

START_TEST(every_byte_arrives_once_and_in_order_or_failure_is_reported)
{
	int finished = 0;

	for (int seed = 0; seed < SEEDS; seed++) {
		struct channel channel = {
			.loss = conditions[_i].loss,
			.duplication = conditions[_i].duplication,
			.echo = seed & 1,
			.rng = { seed },
		};

		channel.stations[0] = random_station(&channel.rng);
		channel.stations[1] = random_station(&channel.rng);
		finished += transfer(&channel, "A>B", seed);
	}
	ck_assert_int_ge(100 * finished / SEEDS, conditions[_i].least_percent);
}
END_TEST

START_TEST(a_link_works_through_two_digipeaters_that_hide_the_ends)
{
	static const int line_up[] = { 0, 3, 1, 2 }; /* A, D1, D2, B: each hears its neighbours */
	int finished = 0;

	for (int seed = 0; seed < 40; seed++) {
		struct channel channel = {
			.loss = 0.05, .duplication = 0.1, .echo = true, .rng = { seed }
		};

		channel.stations[0] = random_station(&channel.rng);
		channel.stations[1] = random_station(&channel.rng);
		channel.stations[2] = digipeater("D1");
		channel.stations[3] = digipeater("D2");
		for (int i = 0; i < CHANNEL_MAX_STATIONS; i++)
			for (int k = 0; k < CHANNEL_MAX_STATIONS; k++)
				channel.hidden[i][k] =
					MAX(line_up[i] - line_up[k], line_up[k] - line_up[i]) > 1;
		finished += transfer(&channel, "A>B,D1,D2", seed);
	}
	ck_assert_int_ge(finished, 38);
}
END_TEST

START_TEST(several_links_keep_their_data_apart)
{
	static const char *const routes[] = { "A>B", "A-1>B-1", "A>B-2" };
	struct channel channel = { .stations = { plain_station(), plain_station() }, .loss = 0.1 };
	struct end callers[ARRAY_SIZE(routes)], called[ARRAY_SIZE(routes)];

	for (size_t i = 0; i < ARRAY_SIZE(routes); i++) {
		fill(&callers[i], &channel.rng);
		fill(&called[i], &channel.rng);
		link_user_listen(&called[i].user, channel.stations[1], strchr(routes[i], '>') + 1);
		link_user_connect(&callers[i].user, channel.stations[0], routes[i]);
		link_write(callers[i].user.link, PID_TEXT, callers[i].data, TRANSFER_SIZE);
	}
	while (channel.now_ms < 600000)
		channel_turn(&channel);

	for (size_t i = 0; i < ARRAY_SIZE(routes); i++) {
		ck_assert(complete(&called[i]));
		ck_assert_mem_eq(called[i].user.received.data, callers[i].data, TRANSFER_SIZE);
		buffer_release(&called[i].user.received);
	}
	channel_free(&channel);
}
END_TEST

START_TEST(our_own_signal_coming_back_is_ignored)
{
	struct station_config config = { .link = LINK_DEFAULTS,
					 .call = call_of("A"),
					 .digipeat = true };
	struct channel channel = { .stations = { station_create(&config) }, .echo = true };
	struct link_user caller = { 0 }, called = { 0 };

	link_user_listen(&called, channel.stations[0], "A-1");
	link_user_connect(&caller, channel.stations[0], _i ? "A>A-1" : "A-2>A-1,A");
	while (caller.link)
		channel_turn(&channel);

	ck_assert_uint_eq(called.connections, 0);
	ck_assert_int_eq(caller.reason, LINK_END_TIMEOUT);
	ck_assert_uint_eq(channel.frames, 1 + config.link.retries);
	channel_free(&channel);
}
END_TEST

START_TEST(the_digipeater_repeats_only_what_is_ours_to_repeat)
{
	struct station *station = digipeater("DIGI-1"), *plain = plain_station();

	hear_line(station, "A>B,DIGI-1,NEXT:first");
	hear_line(station, "A>B,PRIOR*,DIGI-1:second");
	hear_line(station, "A>B,PRIOR,DIGI-1:not yet");
	hear_line(station, "A>B,DIGI-1*:done");
	hear_line(station, "A>B,DIGI:another SSID");
	hear_line(station, "A>DIGI-1:no path");
	ck_assert_str_eq(transmitted(station),
			 "A>B,DIGI-1*,NEXT:first\nA>B,PRIOR,DIGI-1*:second\n");

	hear_line(plain, "A>B,DIGI-1:first");
	ck_assert_str_eq(transmitted(plain), "");
	station_free(station);
	station_free(plain);
}
END_TEST

START_TEST(the_beacon_keeps_time_and_does_not_pile_up)
{
	struct station *station = station_create(&(struct station_config){
		.beacon_ms = 60000, .beacon_route = route_of("A>ID"), .beacon_text = "here" });

	wait_ms(station, 100);
	ck_assert_str_eq(transmitted(station), "A>ID:here\n");
	wait_ms(station, 59900);
	ck_assert_str_eq(transmitted(station), "");
	wait_ms(station, 630000);
	ck_assert_str_eq(transmitted(station), "A>ID:here\n");
	wait_ms(station, 1000);
	ck_assert_str_eq(transmitted(station), "");
	station_free(station);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, every_byte_arrives_once_and_in_order_or_failure_is_reported, 0,
			    ARRAY_SIZE(conditions));
	tcase_add_loop_test(tests, our_own_signal_coming_back_is_ignored, 0, 2);
	tcase_add_test(tests, a_link_works_through_two_digipeaters_that_hide_the_ends);
	tcase_add_test(tests, several_links_keep_their_data_apart);
	tcase_add_test(tests, the_digipeater_repeats_only_what_is_ours_to_repeat);
	tcase_add_test(tests, the_beacon_keeps_time_and_does_not_pile_up);
}
