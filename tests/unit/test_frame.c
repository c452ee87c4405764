// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "net/frame_text.h"
#include "net/heard_list.h"
#include "support/stations.h"
#include "unit/unit.h"

/* The first example frame of the AX.25 2.0 specification: WB4JFI to K8MMO. */
static const uint8_t example[] = { 0x96, 0x70, 0x9a, 0x9a, 0x9e, 0x40, 0xe0, 0xae,
				   0x84, 0x68, 0x94, 0x8c, 0x92, 0x61, 0x3e, 0xf0 };

static char line[FRAME_TEXT_SIZE];
static uint8_t data[FXB_MAX_FRAME];
static struct error err;

START_TEST(callsigns_are_read_in_either_case)
{
	ck_assert_str_eq(callsign_format(&(struct callsign){ "N0CALL", 15 }).text, "N0CALL-15");
	ck_assert_str_eq(call_of("n0Call-07").base, "N0CALL");
	ck_assert_int_eq(call_of("n0Call-07").ssid, 7);
	ck_assert_int_eq(call_of("A-0").ssid, 0);
}
END_TEST

static const char *const bad_lines[][2] = {
	{ "hello", "not a frame" },	 { "A:B>C", "not a frame" },
	{ ">CQ:x", "missing" },		 { "A>:x", "missing" },
	{ "TOOLONG>CQ:x", "at most 6" }, { "G4ABC/P>CQ:x", "only letters and digits" },
	{ "A-16>CQ:x", "0 to 15" },	 { "A->CQ:x", "0 to 15" },
	{ "A>CQ-1x:x", "0 to 15" },	 { "A>CQ,1,2,3,4,5,6,7,8,9:x", "at most 8" },
};

START_TEST(a_bad_line_is_refused_with_its_cause)
{
	ck_assert_int_eq(frame_from_text(data, bad_lines[_i][0], &err), -1);
	ck_assert_msg(strstr(err.text, bad_lines[_i][1]), "%s", err.text);
}
END_TEST

START_TEST(the_longest_frame_is_taken_and_no_more)
{
	int room = FXB_MAX_FRAME - FRAME_HEADER_SIZE(0);

	sprintf(line, "A>B:%*s", room, "");
	ck_assert_int_eq(frame_from_text(data, line, &err), FXB_MAX_FRAME);
	sprintf(line, "A>B:%*s", room + 1, "");
	ck_assert_int_eq(frame_from_text(data, line, &err), -1);
}
END_TEST

START_TEST(the_specifications_example_unpacks_and_packs)
{
	struct frame frame;

	ck_assert_int_eq(frame_unpack(&frame, example, sizeof(example)), FRAME_VALID);
	ck_assert_str_eq(frame_to_text(line, example, sizeof(example)),
			 "WB4JFI>K8MMO:(I cmd, n(s)=7, n(r)=1, p=1, pid=0xf0)");
	ck_assert_uint_eq(frame_pack(&frame, data), sizeof(example));
	ck_assert_mem_eq(data, example, sizeof(example));
}
END_TEST

START_TEST(paths_are_read_as_operators_type_them)
{
	static const char *const paths[] = { "n0bbs,a,b-1", "N0BBS via A B-1", " n0bbs v a, b-1 " };
	struct route route = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		ck_assert_int_eq(route_parse_path(&route, paths[i], &err), 0);
		ck_assert_str_eq(route_format_path(&route).text, "N0BBS via A,B-1");
	}
	ck_assert_int_eq(route_parse_path(&route, "N0BBS,VIA", &err), 0);
	ck_assert_int_eq(route.via_count, 1);
}
END_TEST

START_TEST(any_payload_survives_its_text_form)
{
	static const char *const pieces[] = { "<0x41>", "<0x", "<", ">", "0x", "4f", ":", " " };
	struct route route = route_of("N0CALL-9>APRS,WIDE1-1,K1ABC*,WIDE2-1");
	uint8_t payload[128], again[FXB_MAX_FRAME];
	struct rng rng = { 1 };

	for (int round = 0; round < 5000; round++) {
		struct frame frame = frame_ui(&route, PID_TEXT, payload, 0);
		size_t size;

		for (int count = rng_below(&rng, 20); count; count--) {
			const char *piece = pieces[rng_below(&rng, ARRAY_SIZE(pieces))];

			if (rng_below(&rng, 3))
				while (*piece)
					payload[frame.info_size++] = *piece++;
			else
				payload[frame.info_size++] = rng_u32(&rng);
		}
		size = frame_pack(&frame, data);
		ck_assert_int_eq(frame_from_text(again, frame_to_text(line, data, size), &err),
				 size);
		ck_assert_mem_eq(again, data, size);
	}
}
END_TEST

START_TEST(any_bytes_print_as_plain_ascii)
{
	struct rng rng = { 2 };

	for (int round = 0; round < 3000; round++) {
		size_t size = round % 100 ? rng_below(&rng, 90) : FXB_MAX_FRAME;
		bool printable = true;

		for (size_t i = 0; i < size; i++)
			data[i] = round % 200 ? rng_u32(&rng) & (round & 1 ? 0xff : 0xfe) : 3;
		for (const char *c = frame_to_text(line, data, size); *c; c++)
			printable &= *c >= ' ' && *c <= '~';
		ck_assert_msg(printable, "round %d", round);
	}
}
END_TEST

START_TEST(invalid_addresses_are_shown_as_sent)
{
	struct frame frame;
	int size = frame_from_text(data, "AO27XT>CQ:hi", &err);

	data[11] = ' ' << 1;
	data[1] = 0x1b << 1;
	ck_assert_int_eq(frame_unpack(&frame, data, size), FRAME_ODD);
	ck_assert_str_eq(frame_to_text(line, data, size), "AO27 T>C<0x1b>:hi");
	ck_assert_str_eq(frame_to_text(line, (const uint8_t *)"\x02 0246 8BDF HJLNP", 17),
			 "?>?:<0x02> 0246 8BDF HJLNP");
}
END_TEST

START_TEST(addresses_with_no_end_bit_end_at_the_control_byte)
{
	static const char *const texts[] = { "N0CALL>TEST:abcde", "N0CALL>TEST:bbbbbbbbbbbbbb",
					     "N0CALL-1>TEST,WIDE1-1,WIDE2:syk3ze685baf0u5s" };
	int size = frame_from_text(data, texts[_i], &err);
	struct frame frame;
	size_t control;

	ck_assert_int_eq(frame_unpack(&frame, data, size), FRAME_VALID);
	control = FRAME_HEADER_SIZE(frame.route.via_count) - 2;
	data[control - 1] &= ~1;
	ck_assert_str_eq(frame_to_text(line, data, size), texts[_i]);
	data[control] = FRAME_I;
	ck_assert_int_eq(frame_unpack(&frame, data, size), FRAME_ODD);
	ck_assert_ptr_eq(frame.info, data + control + 2);
}
END_TEST

START_TEST(json_has_the_fields_and_the_whole_frame)
{
	int size = frame_from_text(data, "A>B,C*:\"<0xff>", &err);
	FILE *out = fmemopen(line, sizeof(line), "w");

	frame_put_json(out, data, size);
	fclose(out);
	ck_assert_str_eq(
		line, "\"source\":\"A\",\"destination\":\"B\",\"path\":[\"C*\"],\"type\":\"UI\","
		      "\"role\":\"command\",\"poll\":false,\"pid\":240,\"payload\":\"\\\"\\u00ff\","
		      "\"text\":\"A>B,C*:\\\"<0xff>\","
		      "\"hex\":\"844040404040e082404040404060864040404040e103f022ff\"");
}
END_TEST

START_TEST(the_heard_list_gives_the_level_to_the_station_that_transmitted)
{
	struct fxb_rx_frame report = { .level = htole16((uint16_t)-125) };
	struct route route = route_of("FAR>CQ,DIGI*,NEXT");
	static struct heard_list list;

	for (int i = 0; i < 2 * HEARD_LIST_SIZE; i++) {
		struct route other = route;

		other.repeated = 0;
		sprintf(other.source.base, "S%d", (uint8_t)i);
		heard_list_add(&list, &other, &report, i);
	}
	heard_list_add(&list, &route, &report, 1000);
	heard_list_add(&list, &route, &report, 1001);

	ck_assert_uint_eq(list.count, HEARD_LIST_SIZE);
	ck_assert_str_eq(list.stations[0].call.base, "DIGI");
	ck_assert_float_eq(list.stations[0].level_db, -12.5f);
	ck_assert_str_eq(list.stations[1].call.base, "FAR");
	ck_assert(!list.stations[1].direct);
	ck_assert_uint_eq(list.stations[1].frames, 2);
	ck_assert_str_eq(list.stations[2].call.base, "S199");
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, callsigns_are_read_in_either_case);
	tcase_add_loop_test(tests, a_bad_line_is_refused_with_its_cause, 0, ARRAY_SIZE(bad_lines));
	tcase_add_test(tests, the_longest_frame_is_taken_and_no_more);
	tcase_add_test(tests, the_specifications_example_unpacks_and_packs);
	tcase_add_test(tests, paths_are_read_as_operators_type_them);
	tcase_add_test(tests, any_payload_survives_its_text_form);
	tcase_add_test(tests, any_bytes_print_as_plain_ascii);
	tcase_add_test(tests, invalid_addresses_are_shown_as_sent);
	tcase_add_loop_test(tests, addresses_with_no_end_bit_end_at_the_control_byte, 0, 3);
	tcase_add_test(tests, json_has_the_fields_and_the_whole_frame);
	tcase_add_test(tests, the_heard_list_gives_the_level_to_the_station_that_transmitted);
}
