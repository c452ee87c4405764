// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/options.h"

#define AT(member) offsetof(struct fsk_params, member)

static int parse_selcall(char *field, const char *text, struct error *err)
{
	*field = '\0';
	if (*text && !selcall_parse(text, field))
		return fail(err, "a selcall is four letters, or comes from a callsign");
	return 0;
}

static const struct knob preset = {
	"preset",	    "Preset", KNOB_CHOICE, .words = BAUDOT_PRESETS, .get = preset_in_use,
	.set = preset_apply
};
static const struct knob rtty_baud = {
	"baud",	      "Speed, baud",	  KNOB_NUMBER, AT(baud), .min = SLOWEST_BAUD,
	FASTEST_BAUD, .usual = rtty_bauds
};
static const struct knob ascii_baud = { "baud",
					"Speed, baud",
					KNOB_NUMBER,
					AT(baud),
					.min = SLOWEST_BAUD,
					FASTEST_BAUD,
					.usual = (const double[]){ 110, 150, 300, 0 } };
static const struct knob shift = { "shift",
				   "Shift, Hz",
				   KNOB_NUMBER,
				   AT(shift_hz),
				   .min = NARROWEST_SHIFT_HZ,
				   WIDEST_SHIFT_HZ,
				   .usual = rtty_shifts_hz };
static const struct knob reverse = { "reverse", "Reverse", KNOB_SWITCH, AT(reverse), "off|on" };
static const struct knob figures = { "figures", "Figures", KNOB_SWITCH, AT(us_figures), "ITA2|US" };
static const struct knob unshift = { "unshift", "Unshift on space", KNOB_SWITCH,
				     AT(unshift_on_space), "off|on" };
static const struct knob diddle = { "diddle", "Diddles", KNOB_SWITCH, AT(diddle), "off|on" };
static const struct knob bits = { "bits", "Data bits", KNOB_CHOICE, AT(data_bits), "7|8", 7 };
static const struct knob parity = { "parity", "Parity", KNOB_CHOICE, AT(parity), "none|even|odd" };
static const struct knob stop_bits = { "stop-bits", "Stop bits", KNOB_NUMBER, AT(stop_bits),
				       .min = 1,    2,		 0.5 };
static const struct knob full_ascii = { "full-ascii", "ASCII over AMTOR", KNOB_SWITCH,
					AT(full_ascii), "off|on" };
static const struct knob selcall = { "selcall", "Our selcall", KNOB_TEXT, AT(own_selcall),
				     .parse = parse_selcall };
static const struct knob answer = { "unanswered", "Answer calls", KNOB_SWITCH, AT(unanswered),
				    "on|off" };
static const struct knob peer = { "to", "Selcall to call", KNOB_TEXT, AT(peer_selcall),
				  .parse = parse_selcall };

#define TONES &shift, &reverse, &afc_knob, &squelch_knob
#define AMTOR &center_knob, TONES, &figures, &full_ascii

const struct knob *const rtty_knobs[] = { &preset,  &center_knob, &rtty_baud, TONES,	  &figures,
					  &unshift, &diddle,	  &stop_bits, &find_knob, NULL };
const struct knob *const ascii_knobs[] = { &center_knob, &ascii_baud, TONES,	  &bits,
					   &parity,	 &stop_bits,  &find_knob, NULL };
const struct knob *const amtor_knobs[] = { AMTOR, &find_knob, NULL };
const struct knob *const fec_knobs[] = { AMTOR, &selcall, &peer, &find_knob, NULL };
const struct knob *const arq_knobs[] = { AMTOR, &selcall, &answer, &peer, NULL };
