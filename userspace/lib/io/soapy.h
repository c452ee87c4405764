/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SoapySDR, loaded on demand: with its drivers it is heavy, and most stations have no use for it. */
#ifndef FXB_IO_SOAPY_H
#define FXB_IO_SOAPY_H

#include <SoapySDR/Device.h>

#include "base/error.h"

/* clang-format off */
#define SOAPY_CALLS(X) \
	X(lastError) X(makeStrArgs) X(unmake) X(getSampleRateRange) X(setSampleRate) \
	X(getSampleRate) X(setFrequency) X(getFrequency) X(hasGainMode) X(setGainMode) X(setGain) \
	X(getGainRange) X(setupStream) X(activateStream) X(readStream) X(deactivateStream) \
	X(closeStream)
/* clang-format on */

#define SOAPY_MEMBER(name) __typeof__(SoapySDRDevice_##name) *(name);

struct soapy {
	SOAPY_CALLS(SOAPY_MEMBER)
	__typeof__(SoapySDR_free) *free;
};

/* The library stays loaded, since its drivers keep threads and tables of their own. */
int soapy_load(struct soapy *soapy, struct error *err);

#endif
