// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/fax/format.h"

#include <math.h>

struct fax_format fax_format_complete(struct fax_format format)
{
	if (format.mode == FAX_APT)
		format.lpm = APT_LPM;
	if (!format.lpm)
		format.lpm = format.mode == FAX_AM ? SATELLITE_LPM : 120;
	if (!format.ioc)
		format.ioc =
			format.mode == FAX_AM && format.lpm == SATELLITE_LPM ? SATELLITE_IOC : 576;
	if (!format.center_hz)
		format.center_hz = FAX_CENTER_HZ;
	if (!format.shift_hz)
		format.shift_hz = FAX_SHIFT_HZ;
	return format;
}

size_t fax_width(const struct fax_format *format)
{
	if (format->mode == FAX_APT)
		return APT_WIDTH;
	return format->ioc == SATELLITE_IOC ? SATELLITE_WIDTH : lround(format->ioc * M_PI);
}

bool apt_sync_word(unsigned int channel, size_t x)
{
	static const char words[][APT_SYNC_WIDTH + 1] = {
		"000011001100110011001100110011000000000",
		"000011100111001110011100111001110011100",
	};

	return words[channel][x] == '1';
}
