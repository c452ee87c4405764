// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/input.h"

#include <fcntl.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/header.h"
#include "io/mono.h"
#include "io/resampler.h"
#include "base/files.h"
#include "base/stop.h"
#include "base/util.h"

#define CHUNK 4096 /* samples, over all channels */
#define CATCH_UP_MS 50
#define MAX_SPOOL_MB 2048

struct audio_input {
	char *name;
	struct bytes bytes;
	struct pcm_layout layout; /* its format is 0 if libsndfile reads the file itself */
	SNDFILE *file;
	FILE *spool;
	SF_INFO info;
	double seconds;

	struct mono mono;
	struct resampler *resampler;
	bool any_samples;
	bool caught_up;
	bool ended;
	bool failed;
	struct error failure; /* kept for the next read */
};

static size_t frame_size(const struct audio_input *input)
{
	return input->layout.sample_size * input->layout.channels;
}

/* To libsndfile, the samples are an endless raw file. We ask only for what is held. */
static sf_count_t pcm_length(void *context)
{
	(void)context;
	return SF_COUNT_MAX / 2;
}

static sf_count_t pcm_seek(sf_count_t offset, int whence, void *context)
{
	(void)whence;
	(void)context;
	return offset;
}

static sf_count_t pcm_tell(void *context)
{
	(void)context;
	return 0;
}

static sf_count_t pcm_read(void *data, sf_count_t size, void *context)
{
	struct bytes *bytes = context;
	size_t count = MIN((size_t)size, bytes_held(bytes));

	memcpy(data, bytes_next(bytes), count);
	bytes_skip(bytes, count);
	return (sf_count_t)count;
}

static int check_shape(const struct audio_input *input, int64_t rate_hz, int64_t channels,
		       struct error *err)
{
	if (rate_hz < AUDIO_MIN_HZ || rate_hz > AUDIO_MAX_HZ)
		return fail(err,
			    "%s has a sample rate of %lld Hz; resample it to between %d and %d",
			    input->name, (long long)rate_hz, AUDIO_MIN_HZ, AUDIO_MAX_HZ);
	if (channels < 1 || channels > MONO_MAX_CHANNELS)
		return fail(err, "%s has %lld channels; 1 to %d can be read", input->name,
			    (long long)channels, MONO_MAX_CHANNELS);
	return 0;
}

static int open_pcm(struct audio_input *input, const struct stat *status, struct error *err)
{
	SF_VIRTUAL_IO io = { pcm_length, pcm_seek, pcm_read, NULL, pcm_tell };
	const struct pcm_layout *layout = &input->layout;

	if (check_shape(input, layout->rate_hz, layout->channels, err))
		return -1;
	input->info.format = SF_FORMAT_RAW | layout->format;
	input->info.channels = (int)layout->channels;
	input->info.samplerate = (int)layout->rate_hz;
	input->file = sf_open_virtual(&io, SFM_READ, &input->info, &input->bytes);
	if (!input->file)
		return fail(err, "cannot read %s: %s", input->name, sf_strerror(NULL));

	if (S_ISREG(status->st_mode))
		input->seconds = (double)(status->st_size - (off_t)input->bytes.position) /
				 (double)frame_size(input) / layout->rate_hz;
	return 0;
}

/* The decoders of compressed audio seek, so what comes through a pipe is stored first. */
static int spool(struct audio_input *input, struct error *err)
{
	struct bytes *bytes = &input->bytes;

	input->spool = tmpfile();
	while (bytes_need(bytes, 1)) {
		if (!input->spool ||
		    write_all(fileno(input->spool), bytes_next(bytes), bytes_held(bytes)))
			return fail(err, "cannot store the compressed audio from %s: %m",
				    input->name);
		bytes_skip(bytes, bytes_held(bytes));
		if (bytes->position >> 20 >= MAX_SPOOL_MB)
			return fail(err,
				    "over %d MB of compressed audio in a pipe; pipe WAV instead",
				    MAX_SPOOL_MB);
	}
	return fileno(input->spool);
}

static int refuse_format(const struct audio_input *input, struct error *err)
{
	return fail(
		err,
		"%s is not audio in a known format (WAV, FLAC, Ogg, MP3, AU); for raw 16-bit samples, give --rate",
		input->name);
}

static int open_container(struct audio_input *input, const struct stat *status, struct error *err)
{
	int fd = S_ISREG(status->st_mode) ? input->bytes.fd : spool(input, err);

	if (fd < 0)
		return -1;
	lseek(fd, 0, SEEK_SET);
	input->layout.format = 0;
	/* libsndfile may close the descriptor on failure, whatever it is told. */
	input->file = sf_open_fd(fcntl(fd, F_DUPFD_CLOEXEC, 0), SFM_READ, &input->info, SF_TRUE);
	if (!input->file && sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT)
		return refuse_format(input, err);
	if (!input->file)
		return fail(err, "%s is damaged, or not audio: %s", input->name, sf_strerror(NULL));

	if (check_shape(input, input->info.samplerate, input->info.channels, err))
		return -1;
	if (input->info.frames < SF_COUNT_MAX)
		input->seconds = (double)input->info.frames / input->info.samplerate;
	return 0;
}

static bool starts_like_mp3(const struct bytes *bytes)
{
	return bytes_held(bytes) > 1 && bytes_next(bytes)[0] == 0xff &&
	       (bytes_next(bytes)[1] & 0xe6) == 0xe2;
}

static int open_decoder(struct audio_input *input, unsigned int raw_hz, struct error *err)
{
	struct bytes *bytes = &input->bytes;
	enum header_kind kind = header_read(bytes, &input->layout);
	struct stat status;

	if (bytes->error || fstat(bytes->fd, &status))
		return fail(err, "cannot read %s: %s", input->name, strerror(bytes->error));
	if (kind == HEADER_BROKEN)
		return fail(
			err,
			"%s has a damaged or incomplete header; if it holds 16-bit samples, cut that off and give --rate",
			input->name);
	if (kind == HEADER_NONE && !bytes_held(bytes))
		return fail(err, "%s is empty", input->name);

	if (kind == HEADER_NONE && raw_hz) {
		input->layout = (struct pcm_layout){ SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE, 2, 1,
						     raw_hz, UINT64_MAX };
		kind = HEADER_PCM;
	}
	if (kind == HEADER_PCM)
		return open_pcm(input, &status, err);
	if (kind == HEADER_NONE && !S_ISREG(status.st_mode) && !starts_like_mp3(bytes))
		return refuse_format(input, err);
	return open_container(input, &status, err);
}

static int open_bytes(struct audio_input *input, const char *path, struct error *err)
{
	bool piped = !strcmp(path, "-");

	input->name = xstrdup(piped ? "standard input" : path);
	input->bytes.fd =
		piped ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
	if (input->bytes.fd < 0)
		return fail(err, "cannot open %s: %m", input->name);
	if (isatty(input->bytes.fd))
		return fail_usage(err, "%s is a terminal; name an audio file, or pipe audio in",
				  input->name);
	return 0;
}

struct audio_input *audio_input_open(const struct audio_source *source, unsigned int rate_hz,
				     struct error *err)
{
	struct audio_input *input = xcalloc(1, sizeof(*input));

	if (open_bytes(input, source->path, err) || open_decoder(input, source->raw_hz, err)) {
		audio_input_close(input);
		return NULL;
	}
	mono_init(&input->mono, (unsigned int)input->info.channels, source->channel,
		  audio_input_source_hz(input));
	input->resampler = resampler_create(audio_input_source_hz(input), rate_hz);
	return input;
}

void audio_input_close(struct audio_input *input)
{
	if (!input)
		return;
	resampler_destroy(input->resampler);
	if (input->file)
		sf_close(input->file);
	if (input->spool)
		fclose(input->spool);
	if (input->bytes.fd >= 0)
		close(input->bytes.fd);
	free(input->name);
	free(input);
}

/* Waits for at least one frame. The declared length counts only if a trailer confirms it. */
static size_t pcm_frames_held(struct audio_input *input)
{
	struct bytes *bytes = &input->bytes;
	uint64_t *end = &input->layout.declared_end;

	if (*end - bytes->position < frame_size(input)) {
		if (header_trailer_follows(bytes))
			return 0;
		*end = UINT64_MAX;
	}
	bytes_need(bytes, frame_size(input));
	return (size_t)MIN(bytes_held(bytes), *end - bytes->position) / frame_size(input);
}

static int decode_chunk(struct audio_input *input, struct error *err)
{
	size_t wanted = CHUNK / (size_t)input->info.channels;
	float frames[CHUNK];
	sf_count_t count;

	if (input->layout.format) {
		size_t held = pcm_frames_held(input);

		wanted = MIN(wanted, held);
	}
	count = wanted && !stop_requested() ?
			sf_readf_float(input->file, frames, (sf_count_t)wanted) :
			0;

	if (count > 0) {
		mono_run(&input->mono, frames, (size_t)count);
		resampler_write(input->resampler, frames, (size_t)count);
		input->any_samples = true;
		input->caught_up = false;
		return 0;
	}

	input->ended = true;
	resampler_finish(input->resampler);
	if (input->bytes.error)
		return fail(err, "cannot read %s: %s", input->name, strerror(input->bytes.error));
	if (!input->any_samples && !stop_requested())
		return fail(err, "%s holds no samples", input->name);
	return 0;
}

static bool source_ready(struct audio_input *input, int wait_ms)
{
	return input->ended || !input->layout.format ||
	       bytes_ready(&input->bytes, frame_size(input), wait_ms);
}

/* Takes in what has come. Gives 1 if a read would not wait, 0 after a pause of @wait_ms, or -1. */
static int refill(struct audio_input *input, int wait_ms, struct error *err)
{
	while (!resampler_waiting(input->resampler) && !input->ended) {
		if (source_ready(input, input->caught_up ? wait_ms : CATCH_UP_MS)) {
			if (decode_chunk(input, err))
				return -1;
		} else if (input->caught_up) {
			return 0;
		} else {
			resampler_catch_up(input->resampler);
			input->caught_up = true;
		}
	}
	return 1;
}

ssize_t audio_input_read(struct audio_input *input, float *samples, size_t max, struct error *err)
{
	if (input->failed || refill(input, -1, &input->failure) < 0) {
		*err = input->failure;
		return -1;
	}
	return (ssize_t)resampler_read(input->resampler, samples, max);
}

bool audio_input_paused(struct audio_input *input, int wait_ms)
{
	int result = refill(input, wait_ms, &input->failure);

	input->failed |= result < 0;
	return !result;
}

unsigned int audio_input_source_hz(const struct audio_input *input)
{
	return (unsigned int)input->info.samplerate;
}

double audio_input_seconds(const struct audio_input *input)
{
	return input->seconds;
}
