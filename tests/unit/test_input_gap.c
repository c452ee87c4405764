// SPDX-License-Identifier: GPL-2.0-or-later
/* What a mode is told of an overflow. NAVTEX sees most gaps by itself, so its text cannot show it. */
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "modes/table.h"
#include "port/on_file.h"
#include "unit/unit.h"

static struct port *port;
static int gaps;
static double gap_s;

static void note_gap(struct modem *modem)
{
	(void)modem;
	gaps++;
	gap_s = port_seconds(port);
}

static void ignore(void *context, const struct event *event)
{
	(void)context, (void)event;
}

static void use_mock_receiver(void)
{
	char self[PATH_MAX], folder[PATH_MAX + 32];

	ck_assert(realpath("/proc/self/exe", self));
	snprintf(folder, sizeof(folder), "%s/../mocks/soapy", dirname(self));
	setenv("SOAPY_SDR_PLUGIN_PATH", folder, 1);
}

/* The mock loses half a second after 0.2 s. */
START_TEST(a_mode_is_told_once_where_the_audio_resumes)
{
	struct audio_source source = { "sdr:driver=mock,air=/dev/zero,overflow=50000,stamps=1" };
	struct mode mode = *mode_find("navtex");
	struct setup setup = setup_of(&mode);
	struct audio_input *input;
	struct error err;

	use_mock_receiver();
	mode.gap = note_gap;
	input = audio_input_open(&source, mode.rate_hz, &err);
	ck_assert_msg(input, "%s", err.text);
	port = port_on_input(input, &setup, &(struct sink){ NULL, ignore }, &err);
	while (port_seconds(port) < 1)
		ck_assert_int_ge(port_run(port, 100, &err), CARD_IDLE);
	ck_assert_int_eq(gaps, 1);
	ck_assert_double_eq_tol(gap_s, 0.7, 0.03);
	port_close(port);
	audio_input_close(input);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_mode_is_told_once_where_the_audio_resumes);
}
