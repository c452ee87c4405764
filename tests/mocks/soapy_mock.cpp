// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A SoapySDR module, in C++ as those must be. Its arguments:
 *   air=FILE       cf32 at 250 kHz, centred on 144.8 MHz; it is heard as the receiver is tuned
 *   plug=FILE      the receiver exists while this does; without it, reads time out
 *   end=error      the stream fails once the air has been played; else silence follows
 *   overflow=N     after N samples, half a second goes missing
 *   stamps=1       samples come with their times
 *   log=FILE       what it was set to
 */
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <cmath>
#include <complex>
#include <fstream>
#include <unistd.h>

namespace
{
constexpr double RATE_HZ = 250000, AIR_HZ = 144.8e6, STEP_HZ = 10000;
constexpr double LOWEST_HZ = 24e6, HIGHEST_HZ = 1700e6;
using sample = std::complex<float>;

bool plugged_in(const SoapySDR::Kwargs &args)
{
	return !args.count("plug") || !access(args.at("plug").c_str(), F_OK);
}

struct mock : SoapySDR::Device {
	SoapySDR::Kwargs args;
	std::ifstream air;
	std::ofstream log;
	double tuned_hz = AIR_HZ;
	long long position = 0, overflow_at;

	explicit mock(const SoapySDR::Kwargs &given)
	    : args(given), air(args["air"], std::ios::binary), log(args["log"]),
	      overflow_at(args.count("overflow") ? std::stoll(args["overflow"]) : -1)
	{
		SoapySDR::log(SOAPY_SDR_WARNING, "drivers chatter");
	}

	~mock() override
	{
		log << "closed" << std::endl;
	}

	SoapySDR::RangeList getSampleRateRange(int, size_t) const override
	{
		return { { RATE_HZ, RATE_HZ }, { 10e6, 20e6 } };
	}

	void setSampleRate(int, size_t, double hz) override
	{
		if (hz != RATE_HZ)
			throw std::runtime_error("no such rate");
	}

	double getSampleRate(int, size_t) const override
	{
		return RATE_HZ;
	}

	void setFrequency(int, size_t, double hz, const SoapySDR::Kwargs &) override
	{
		tuned_hz = std::clamp(STEP_HZ * std::round(hz / STEP_HZ), LOWEST_HZ, HIGHEST_HZ);
		log << "tuned " << std::llround(tuned_hz) << std::endl;
	}

	double getFrequency(int, size_t) const override
	{
		return tuned_hz;
	}

	bool hasGainMode(int, size_t) const override
	{
		return true;
	}

	void setGainMode(int, size_t, bool automatic) override
	{
		log << (automatic ? "automatic" : "manual") << std::endl;
	}

	SoapySDR::Range getGainRange(int, size_t) const override
	{
		return { 0, 49.6 };
	}

	void setGain(int, size_t, double db) override
	{
		log << "gain " << db << std::endl;
	}

	SoapySDR::Stream *setupStream(int direction, const std::string &format,
				      const std::vector<size_t> &,
				      const SoapySDR::Kwargs &) override
	{
		if (direction != SOAPY_SDR_RX || format != SOAPY_SDR_CF32)
			throw std::runtime_error("it only receives, in CF32");
		return reinterpret_cast<SoapySDR::Stream *>(this);
	}

	int readStream(SoapySDR::Stream *, void *const *buffers, size_t count, int &flags,
		       long long &stamp_ns, long timeout_us) override
	{
		auto *out = static_cast<sample *>(buffers[0]);

		if (!plugged_in(args)) {
			usleep(timeout_us);
			return SOAPY_SDR_TIMEOUT;
		}
		if (overflow_at >= 0 && position >= overflow_at) {
			overflow_at = -1;
			position += std::llround(RATE_HZ / 2);
			air.seekg(position * std::streamoff(sizeof(sample)));
			return SOAPY_SDR_OVERFLOW;
		}
		if (!air && args["end"] == "error")
			return SOAPY_SDR_STREAM_ERROR;
		if (!air)
			usleep(std::lround(1e6 * double(count) / RATE_HZ));

		std::fill_n(out, count, 0);
		air.read(reinterpret_cast<char *>(out), std::streamsize(count * sizeof(sample)));
		flags = args.count("stamps") ? SOAPY_SDR_HAS_TIME : 0;
		stamp_ns = std::llround(1e9 * double(position) / RATE_HZ);
		for (size_t i = 0; i < count; i++, position++)
			out[i] *= sample(std::polar(1.0, 2 * M_PI * (AIR_HZ - tuned_hz) *
								 double(position) / RATE_HZ));
		return int(count);
	}
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs &args)
{
	return plugged_in(args) ? SoapySDR::KwargsList{ args } : SoapySDR::KwargsList{};
}

SoapySDR::Device *make(const SoapySDR::Kwargs &args)
{
	if (!plugged_in(args))
		throw std::runtime_error("no such receiver");
	return new mock(args);
}

const SoapySDR::Registry registry("mock", find, make, SOAPY_SDR_ABI_VERSION);
} // namespace
