/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a receiver is tuned, and so where on the air a tone of its audio lies. */
#ifndef FXB_BASE_VFO_H
#define FXB_BASE_VFO_H

enum sideband {
	SIDEBAND_UPPER, /* so is IQ, with its centre for the dial */
	SIDEBAND_LOWER,
	SIDEBAND_BOTH, /* FM or AM, where all that is heard is on the dial's frequency */
};

#define SIDEBAND_NAMES "usb|lsb|fm"

struct vfo {
	double hz; /* 0 if it is not known */
	enum sideband sideband;
};

/* Just the tone, if the dial is not known. */
static inline double vfo_air_hz(struct vfo dial, double tone_hz)
{
	if (!dial.hz || dial.sideband == SIDEBAND_UPPER)
		return dial.hz + tone_hz;
	return dial.sideband == SIDEBAND_LOWER ? dial.hz - tone_hz : dial.hz;
}

#endif
