// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/packet/file.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"

#define MIN_SHIFT_HZ 100
#define MAX_SHIFT_HZ 1000

const struct option_spec afsk300_options[] = {
	{ "mark", OPTION_NUMBER, "HZ", "one tone (1600 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ "space", OPTION_NUMBER, "HZ", "the other tone (1800 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ "center", OPTION_NUMBER, "HZ", "midway between the tones", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ "shift", OPTION_NUMBER, "HZ", "the distance between the tones (default 200)",
	  MIN_SHIFT_HZ, MAX_SHIFT_HZ },
	{ 0 },
};

const struct option_spec bpsk1200_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the audio carrier (1600 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ 0 },
};

static int set_tones(struct fxb_modem_config *modem, const struct args *args, struct error *err)
{
	double shift = args_number(args, "shift", modem->space_hz - modem->mark_hz);
	double center = args_number(args, "center", (modem->mark_hz + modem->space_hz) / 2.0);
	double mark =
		args_number(args, "mark", args_number(args, "space", center + shift / 2) - shift);
	double space = args_number(args, "space", mark + shift);

	if (args_has(args, "center") && (args_has(args, "mark") || args_has(args, "space")))
		return fail_usage(err, "give either --center, or --mark and --space");
	if (MIN(mark, space) < FXB_MIN_TONE_HZ || MAX(mark, space) > FXB_MAX_TONE_HZ ||
	    fabs(mark - space) < MIN_SHIFT_HZ || fabs(mark - space) > MAX_SHIFT_HZ)
		return fail_usage(
			err,
			"tones of %g and %g Hz will not do: keep them from %d to %d Hz, and %d to %d apart",
			mark, space, FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, MIN_SHIFT_HZ, MAX_SHIFT_HZ);

	modem->mark_hz = (uint16_t)lround(mark);
	modem->space_hz = (uint16_t)lround(space);
	return 0;
}

int packet_config(struct fxb_modem_config *modem, const struct command *command,
		  const struct args *args, struct error *err)
{
	struct fxb_config defaults;

	fxb_config_init(&defaults);
	*modem = fxb_config_modem(&defaults);
	modem->mode = *(const enum fxb_mode *)command->data;
	modem->repair = args_has(args, "repair");
	modem->scramble = args_has(args, "scramble");
	modem->manchester = args_has(args, "manchester");
	modem->fx25 = (uint8_t)strtoul(args_text(args, "fx25", "0"), NULL, 10);

	if (modem->mode == FXB_MODE_BPSK1200)
		modem->carrier_hz = (uint16_t)args_integer(args, "center", modem->carrier_hz);
	return modem->mode == FXB_MODE_AFSK300 ? set_tones(modem, args, err) : 0;
}
