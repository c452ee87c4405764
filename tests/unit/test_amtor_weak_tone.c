// SPDX-License-Identifier: GPL-2.0-or-later
/* AMTOR on a path that takes 20 dB off either tone. */
#include <stdlib.h>

#include "support/arq_contact.h"
#include "unit/unit.h"

#define FOX "THE QUICK BROWN FOX JUMPS"

static struct notch_path weak_tone(bool mark)
{
	return notch_path_of(mark ? 2125 : 2295, mark ? 2295 : 2125, 20);
}

START_TEST(fec_keeps_its_clock)
{
	struct notch_path notch = weak_tone(_i % 2);
	struct sound sound = { 0 };

	sound_add_text(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, FOX " " FOX);
	notch_path_pass(&notch, &sound);
	sound_pass(&sound, &(struct hf_path){ _i < 2 ? 3 : 30 }, _i);
	ck_assert(sound_errors(&sound, &amtor_fec_mode, amtor_fec_mode.defaults, FOX " " FOX) == 0);
}
END_TEST

START_TEST(an_arq_contact_passes_and_is_overheard)
{
	struct arq_conditions conditions = { 15, .notch = weak_tone(_i), .listener = true };
	struct arq_contact *contact = arq_contact_create(&conditions);

	ck_assert(arq_contact_exchange(contact, FOX, "LAZY DOG", 0));
	arq_contact_run(contact, 2);
	ck_assert_str_eq(contact->stations[SLAVE].typist.received, FOX "+?");
	ck_assert_str_eq(contact->stations[MASTER].typist.received, "LAZY DOG");
	ck_assert_str_eq(contact->stations[LISTENER].typist.received, FOX "+?\nLAZY DOG\n");
	arq_contact_destroy(contact);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, fec_keeps_its_clock, 0, 4);
	tcase_add_loop_test(tests, an_arq_contact_passes_and_is_overheard, 0, 2);
}
