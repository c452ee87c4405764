// SPDX-License-Identifier: GPL-2.0-or-later
/* A receiver through SoapySDR, loaded on demand: it is heavy, and most stations have no use for it. */
#include <SoapySDR/Device.h>
#include <SoapySDR/Formats.h>
#include <SoapySDR/Logger.h>
#include <SoapySDR/Version.h>
#include <dlfcn.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "io/feed.h"

#define LIBRARY "libSoapySDR.so." SOAPY_SDR_ABI_VERSION
#define USUAL_HZ 1024000.0 /* cheap, and an RTL-SDR aliases badly at its lower rates */
#define ASIDE 0.2 /* of the rate: clear of the spike, and of the edge */
#define GLANCE_MS 100
#define DEAD_MS 3000 /* an unplugged RTL-SDR reports nothing but timeouts */
#define RETRY_MS 1000
#define LEAST_GAP_S 0.001
#define MAX_CLOCK_ERROR 2e-4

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

struct sdr {
	struct feed feed;
	struct audio_source source;
	struct soapy soapy;
	SoapySDRDevice *device; /* NULL while it is away */
	SoapySDRStream *stream;
	int64_t waited_ms; /* since it last gave samples */
	int64_t retry_ms;

	/* To measure what an overflow took. */
	bool broken;
	double clock_s; /* by which all samples so far could have come; 0 before the first */
	bool stamped;
	long long next_ns;
};

/* Drivers would print over our screens. Their results say enough. */
static void keep_quiet(SoapySDRLogLevel level, const char *text)
{
	(void)level, (void)text;
}

static void *find(void *library, const char *name, bool *whole)
{
	void *call = library ? dlsym(library, name) : NULL;

	*whole = *whole && call;
	return call;
}

/* The library stays loaded, since its drivers keep threads and tables of their own. */
static int soapy_load(struct soapy *soapy, struct error *err)
{
	void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_NODELETE);
	bool whole = true;
	__typeof__(SoapySDR_registerLogHandler) *set_logger =
		find(library, "SoapySDR_registerLogHandler", &whole);

#define FIND(name) soapy->name = find(library, "SoapySDRDevice_" #name, &whole);
	SOAPY_CALLS(FIND)
	soapy->free = find(library, "SoapySDR_free", &whole);
	if (library)
		dlclose(library);
	if (!whole)
		return fail(err, "an SDR needs " LIBRARY
				 "; install SoapySDR and the module for your receiver");
	set_logger(keep_quiet);
	return 0;
}

static int refuse(const struct sdr *sdr, const char *what, struct error *err)
{
	return fail(err, "%s %s: %s", sdr->feed.name, what, sdr->soapy.lastError());
}

static double choose_rate(const struct sdr *sdr)
{
	size_t count = 0;
	SoapySDRRange *ranges = sdr->soapy.getSampleRateRange(sdr->device, SOAPY_SDR_RX, 0, &count);
	double best = 0;

	for (size_t i = 0; i < count; i++) {
		double rate_hz = CLAMP(USUAL_HZ, ranges[i].minimum, ranges[i].maximum);

		if (rate_hz >= IQ_MIN_HZ && rate_hz <= IQ_MAX_HZ &&
		    (best == 0 || fabs(log(rate_hz / USUAL_HZ)) < fabs(log(best / USUAL_HZ))))
			best = rate_hz;
	}
	sdr->soapy.free(ranges);
	return best;
}

/* Receivers round what they are asked for, or ignore it, so each setting is read back. */
static int set_rate(struct sdr *sdr, struct error *err)
{
	double asked_hz = sdr->source.raw_hz ? sdr->source.raw_hz : choose_rate(sdr), rate_hz;

	if (asked_hz > 0 && sdr->soapy.setSampleRate(sdr->device, SOAPY_SDR_RX, 0, asked_hz))
		return refuse(sdr, "refuses that --rate", err);
	rate_hz = round(sdr->soapy.getSampleRate(sdr->device, SOAPY_SDR_RX, 0));
	if (!(rate_hz >= IQ_MIN_HZ && rate_hz <= IQ_MAX_HZ))
		return fail(err, "%s samples at %.0f Hz; give a --rate from %d to %d that it has",
			    sdr->feed.name, rate_hz, IQ_MIN_HZ, IQ_MAX_HZ);
	if (sdr->feed.rate_hz && sdr->feed.rate_hz != rate_hz)
		return fail(err, "%s has come back with another rate", sdr->feed.name);
	sdr->feed.rate_hz = (unsigned int)rate_hz;
	return 0;
}

static int set_frequency(struct sdr *sdr, struct error *err)
{
	double wanted_hz = sdr->source.frequency_hz, rate_hz = sdr->feed.rate_hz, tuned_hz;
	double aside_hz = sdr->source.offset_given ? 0 : ASIDE * rate_hz;

	if (wanted_hz == 0)
		return 0;
	/* Above, since many receivers end at some low frequency. */
	if (sdr->soapy.setFrequency(sdr->device, SOAPY_SDR_RX, 0, wanted_hz + aside_hz, NULL))
		return refuse(sdr, "refuses that --frequency", err);
	tuned_hz = sdr->soapy.getFrequency(sdr->device, SOAPY_SDR_RX, 0);
	sdr->feed.shift_hz = wanted_hz - tuned_hz;
	if (!(fabs(sdr->feed.shift_hz) < rate_hz / 2))
		return fail(err, "%s cannot reach %.10g MHz: it went to %.10g", sdr->feed.name,
			    wanted_hz / 1e6, tuned_hz / 1e6);
	return 0;
}

static int set_gain(struct sdr *sdr, struct error *err)
{
	SoapySDRRange range = sdr->soapy.getGainRange(sdr->device, SOAPY_SDR_RX, 0);
	double gain_db = sdr->source.gain_db;

	if (sdr->soapy.hasGainMode(sdr->device, SOAPY_SDR_RX, 0))
		sdr->soapy.setGainMode(sdr->device, SOAPY_SDR_RX, 0, !sdr->source.gain_given);
	if (!sdr->source.gain_given)
		return 0;
	if (range.minimum < range.maximum && (gain_db < range.minimum || gain_db > range.maximum))
		return fail_usage(err, "--gain is from %g to %g dB on %s", range.minimum,
				  range.maximum, sdr->feed.name);
	if (sdr->soapy.setGain(sdr->device, SOAPY_SDR_RX, 0, gain_db))
		return refuse(sdr, "refuses that --gain", err);
	return 0;
}

static int start_stream(struct sdr *sdr, struct error *err)
{
	sdr->stream = sdr->soapy.setupStream(sdr->device, SOAPY_SDR_RX, SOAPY_SDR_CF32,
					     &(size_t){ 0 }, 1, NULL);
	if (!sdr->stream || sdr->soapy.activateStream(sdr->device, sdr->stream, 0, 0, 0))
		return refuse(sdr, "will not start", err);
	sdr->waited_ms = 0;
	return 0;
}

static void disconnect(struct sdr *sdr)
{
	if (sdr->stream) {
		sdr->soapy.deactivateStream(sdr->device, sdr->stream, 0, 0);
		sdr->soapy.closeStream(sdr->device, sdr->stream);
	}
	if (sdr->device)
		sdr->soapy.unmake(sdr->device);
	sdr->stream = NULL;
	sdr->device = NULL;
	sdr->retry_ms = monotonic_ms() + RETRY_MS;
}

static int connect_to(struct sdr *sdr, struct error *err)
{
	sdr->device = sdr->soapy.makeStrArgs(sdr->feed.name + strlen(SDR_PREFIX));
	if (!sdr->device)
		fail(err, "cannot open %s (%s); 'SoapySDRUtil --find' lists the receivers",
		     sdr->feed.name, sdr->soapy.lastError());
	else if (!set_rate(sdr, err) && !set_frequency(sdr, err) && !set_gain(sdr, err) &&
		 !start_stream(sdr, err))
		return 0;
	disconnect(sdr);
	return -1;
}

static int lose(struct sdr *sdr, struct error *err)
{
	disconnect(sdr);
	sdr->broken = true;
	sdr->stamped = false;
	if (sdr->source.reconnect)
		return 0;
	return fail(err, "%s is gone: it gives no more samples; reconnect it and start again",
		    sdr->feed.name);
}

static int await_return(struct sdr *sdr, int wait_ms)
{
	struct error ignored;

	if (monotonic_ms() < sdr->retry_ms || connect_to(sdr, &ignored))
		poll(NULL, 0, wait_ms);
	return 0;
}

/* By the receiver's own stamps if it has them; else by how late these samples are. */
static void keep_time(struct sdr *sdr, int count, int flags, long long stamp_ns)
{
	double seconds = (double)count / sdr->feed.rate_hz, now_s = (double)monotonic_ms() / 1000;
	double expected_s = sdr->clock_s + seconds * (1 + MAX_CLOCK_ERROR);

	if (sdr->broken && sdr->clock_s > 0) {
		double lost_s = sdr->stamped && flags & SOAPY_SDR_HAS_TIME ?
					((double)stamp_ns - (double)sdr->next_ns) / 1e9 :
					now_s - expected_s;

		sdr->feed.lost_s += CLAMP(lost_s, LEAST_GAP_S, now_s);
	}
	sdr->clock_s = sdr->broken || sdr->clock_s == 0 ? now_s : MIN(expected_s, now_s);
	sdr->broken = false;
	sdr->stamped = flags & SOAPY_SDR_HAS_TIME;
	sdr->next_ns = stamp_ns + llround(seconds * 1e9);
	sdr->waited_ms = 0;
}

static ssize_t sdr_read(struct feed *feed, float *frames, size_t max, int wait_ms,
			struct error *err)
{
	struct sdr *sdr = container_of(feed, struct sdr, feed);
	long long stamp_ns = 0;
	int flags = 0, count;

	wait_ms = wait_ms < 0 ? GLANCE_MS : wait_ms;
	if (host_stopping(sdr->source.host))
		return FEED_ENDED;
	if (!sdr->device)
		return await_return(sdr, wait_ms);

	count = sdr->soapy.readStream(sdr->device, sdr->stream, (void *[]){ frames }, max, &flags,
				      &stamp_ns, wait_ms * 1000L);
	if (count > 0) {
		keep_time(sdr, count, flags, stamp_ns);
		return MIN(count, (ssize_t)max);
	}
	if (count == SOAPY_SDR_OVERFLOW || count == SOAPY_SDR_CORRUPTION) {
		sdr->broken = true;
		return 0;
	}

	/* Our own waits are counted, not the clock, which also runs while we are suspended. */
	sdr->waited_ms += count ? wait_ms : 0;
	if ((count && count != SOAPY_SDR_TIMEOUT) || sdr->waited_ms >= DEAD_MS)
		return lose(sdr, err);
	return 0;
}

static void sdr_close(struct feed *feed)
{
	struct sdr *sdr = container_of(feed, struct sdr, feed);

	disconnect(sdr);
	free(sdr);
}

int sdr_feed_open(struct feed **feed, const struct audio_source *source, struct error *err)
{
	struct sdr *sdr = calloc(1, sizeof(*sdr));

	if (!sdr)
		return fail_memory(err);
	*feed = &sdr->feed;
	sdr->feed = (struct feed){ sdr_read, sdr_close, source->path, .channels = 2, .live = true };
	sdr->source = *source;
	if (soapy_load(&sdr->soapy, err) || connect_to(sdr, err))
		return -1;
	if (source->frequency_hz == 0)
		host_notice(source->host, "%s is on %.10g MHz; --frequency tunes it", source->path,
			    sdr->soapy.getFrequency(sdr->device, SOAPY_SDR_RX, 0) / 1e6);
	return 0;
}
