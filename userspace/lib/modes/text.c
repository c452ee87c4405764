// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/text.h"

const struct option_spec receiver_options[] = {
	{ "no-afc", OPTION_FLAG, NULL, "do not follow a signal that is off frequency" },
	{ "no-squelch", OPTION_FLAG, NULL, "print even what is probably noise" },
	{ 0 },
};
