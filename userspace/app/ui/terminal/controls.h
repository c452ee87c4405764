/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Everything that the operator can change in a terminal, and the knob for each. */
#ifndef FXB_UI_TERMINAL_CONTROLS_H
#define FXB_UI_TERMINAL_CONTROLS_H

#include "base/error.h"
#include "modes/text_modem.h"

#define CONTROL_TEXT_SIZE 32

/* How much must be typed before it goes out. Until then it can be corrected. */
enum release {
	RELEASE_LETTERS,
	RELEASE_WORDS,
	RELEASE_LINES,
};

struct controls {
	const struct text_mode *mode;
	struct text_params params;
	char dx_call[CONTROL_TEXT_SIZE];
	char dx_name[CONTROL_TEXT_SIZE];
	char rst[CONTROL_TEXT_SIZE];
	bool answering; /* ARQ calls for our selcall */
	enum release release;
	bool lsb;
	double tx_level; /* percent */
};

enum knob {
	KNOB_MODE,
	KNOB_PRESET,
	KNOB_CENTER,
	KNOB_BAUD,
	KNOB_SHIFT,
	KNOB_WPM,
	KNOB_REVERSE,
	KNOB_AFC,
	KNOB_SQUELCH,
	KNOB_FIGURES,
	KNOB_UNSHIFT,
	KNOB_DIDDLE,
	KNOB_DATA_BITS,
	KNOB_PARITY,
	KNOB_STOP_BITS,
	KNOB_FULL_ASCII,
	KNOB_OWN_SELCALL,
	KNOB_ANSWERING,
	KNOB_PEER_SELCALL,
	KNOB_DX_CALL,
	KNOB_DX_NAME,
	KNOB_RST,
	KNOB_RELEASE,
	KNOB_SIDEBAND,
	KNOB_TX_LEVEL,
	KNOBS,
};

struct knob_value {
	char text[CONTROL_TEXT_SIZE];
};

const char *knob_label(enum knob knob);
bool knob_applies(enum knob knob, const struct text_mode *mode);
struct knob_value knob_value(enum knob knob, const struct controls *controls);

/* Its value can be typed, for knob_set(). */
bool knob_takes_text(enum knob knob);

/* One step up (1) or down (-1). After a failure of either, @controls is not to be used. */
int knob_turn(enum knob knob, struct controls *controls, int direction, struct error *err);
int knob_set(enum knob knob, struct controls *controls, const char *text, struct error *err);

#endif
