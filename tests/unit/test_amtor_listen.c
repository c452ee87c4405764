// SPDX-License-Identifier: GPL-2.0-or-later
/* A third station listens to an ARQ contact. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "support/arq_contact.h"
#include "unit/unit.h"

#define WARNING "BUOY ADRIFT IN 54-43.5N 007-15.1E RADIUS 1500 M"
#define CYCLE_S 0.45

START_TEST(a_listener_copies_both_sides_and_keeps_true_repeats)
{
	struct arq_conditions conditions = { 5, .full_ascii = true, .listener = true };
	struct arq_contact *contact = arq_contact_create(&conditions);
	const struct typist *listener = &contact->stations[LISTENER].typist;

	ck_assert(arq_contact_exchange(contact, "Zzzzzzzzzzzz {ok}", "a_b@c", 3));
	arq_contact_run(contact, 2);
	ck_assert_str_eq(listener->received, "Zzzzzzzzzzzz {ok}+?\na_b@c\n");
	ck_assert_str_eq(listener->news, "a call to GPLX\n");
	arq_contact_destroy(contact);
}
END_TEST

static size_t samples_in(double seconds)
{
	return (size_t)(seconds * TEXT_RATE_HZ);
}

/* Is all that stands before the first mark, and after the last, right? */
static bool is_right_but_for_marks(const char *read)
{
	static const char sent[] = WARNING "\n";
	const char *last = strrchr(read, '*');

	if (!last)
		return !strcmp(read, sent);
	return !strncmp(read, sent, strcspn(read, "*")) && strlen(last) <= sizeof(sent) &&
	       !strcmp(last + 1, sent + sizeof(sent) - strlen(last));
}

/* Audio is blanked or cut out. Only a cut of just two cycles, or four, would leave no trace. */
START_TEST(what_the_listener_misses_is_marked)
{
	const struct mode *both_stations = amtor_arq_mode.stand_in[MODE_ENCODE];
	struct fsk_params params = fsk_defaults(both_stations);
	struct rng rng = { (uint64_t)_i };
	size_t length = samples_in(_i % 4 < 2 ? CYCLE_S : rng_uniform(&rng, 0.02, 2));
	size_t at = samples_in(rng_uniform(&rng, 2, 7));
	struct sound whole = { 0 }, sound = { 0 };
	struct typist typist;

	selcall_parse("GPLX", params.peer_selcall);
	sound_add_text(&whole, both_stations, &params, WARNING);
	sound_add(&sound, whole.samples, at);
	sound_add(&sound, NULL, _i % 2 ? length : 0);
	sound_add(&sound, whole.samples + at + length, whole.count - at - length);
	sound_pass(&sound, &(struct hf_path){ _i % 3 * 10 }, rng_u32(&rng));
	typist = sound_read(&sound, &amtor_listen_mode, &params);
	/* At 0 dB the answers are too weak to number every block, and a mark may come late. */
	ck_assert_msg(is_right_but_for_marks(typist.received) ||
			      (_i % 3 == 0 && strchr(typist.received, '*')),
		      "%d: %zu samples at %zu: %s", _i, length, at, typist.received);
	typist_free(&typist);
	free(sound.samples);
	free(whole.samples);
}
END_TEST

/* One cycle after another is blanked, block alone or answer too, among blocks that are alike. */
START_TEST(a_block_lost_between_two_like_ones_is_marked)
{
	static const char sent[] = "AAABCDAAAEFGAAA";
	const struct mode *both_stations = amtor_arq_mode.stand_in[MODE_ENCODE];
	struct fsk_params params = fsk_defaults(both_stations);
	size_t at = samples_in(1.5) + (size_t)_i / 4 * samples_in(0.15);
	struct sound sound = { 0 };
	struct typist typist;

	selcall_parse("GPLX", params.peer_selcall);
	sound_add_text(&sound, both_stations, &params, _i % 2 ? sent : "  AAABCDAAAEFGAAA");
	memset(sound.samples + at, 0, samples_in(_i % 4 < 2 ? 0.25 : CYCLE_S) * sizeof(float));
	sound_pass(&sound, &(struct hf_path){ 20 }, (uint64_t)_i);
	typist = sound_read(&sound, &amtor_listen_mode, &params);
	ck_assert_msg(strstr(typist.received, sent) || strchr(typist.received, '*'), "%d: %s", _i,
		      typist.received);
	typist_free(&typist);
	free(sound.samples);
}
END_TEST

/* A master too slow to answer leaves cycles empty, which do earn a mark. */
START_TEST(clean_changeovers_leave_no_mark)
{
	struct arq_conditions conditions = { 20, .delay_s = 0.005 * (_i % 4), .listener = true,
					     .host_lag_s = { 0, _i < 4 ? 0 : 0.15 },
					     .seed = (uint64_t)_i };
	struct arq_contact *contact = arq_contact_create(&conditions);

	ck_assert(arq_contact_exchange(contact, "FIRST OVER", "SECOND OVER", 0));
	arq_contact_run(contact, 2);
	ck_assert_msg(
		!strcmp(contact->stations[LISTENER].typist.received, "FIRST OVER+?\nSECOND OVER\n"),
		"%d: %s", _i, contact->stations[LISTENER].typist.received);
	arq_contact_destroy(contact);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_listener_copies_both_sides_and_keeps_true_repeats);
	tcase_add_loop_test(tests, what_the_listener_misses_is_marked, 0, 120);
	tcase_add_loop_test(tests, a_block_lost_between_two_like_ones_is_marked, 0, 64);
	tcase_add_loop_test(tests, clean_changeovers_leave_no_mark, 0, 8);
}
