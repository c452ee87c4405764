/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Is a line that has been followed a bare carrier? */
#ifndef FXB_DSP_CARRIER_SIGNS_H
#define FXB_DSP_CARRIER_SIGNS_H

#include "dsp/carrier_fit.h"

/* What the line and the signals around it are like. Powers are shares of the line's. */
struct carrier_signs {
	float near; /* the power of all else within about 25 Hz */
	float wide; /* and within about 375 Hz */
	bool company; /* there is a signal around it, and not only noise */
	bool keyed; /* the line goes on and off */
	float dip; /* in amplitude, however brief, that no rise matches; 1 is down to nothing */
	bool swung; /* with what lies around it, it makes one tone whose frequency is keyed */
};

struct carrier_signs carrier_signs_of(const struct carrier_fit *fit);

#endif
