// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/doppler/source.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"
#include "cmd/common.h"
#include "modes/doppler/csv.h"
#include "modes/doppler/curve.h"
#include "modes/doppler/tracker.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"

#define BLOCK 4096
#define MOST_READINGS 2000 /* more only slow the fit */

/* A pipe cannot be looked into, and is taken for a table. */
static bool looks_like_audio(const char *path)
{
	static const char *const marks[] = { "RIFF",	 "RIFX",     "RF64",	"riff", "fLaC",
					     "OggS",	 ".snd",     "FORM",	"caff", "ID3",
					     "\xff\xfb", "\xff\xf3", "\xff\xe3" };
	char head[4] = "";
	struct stat status;
	bool audio = false;
	int fd;

	if (!strcmp(path, "-"))
		path = "/dev/stdin";
	if (stat(path, &status) || !S_ISREG(status.st_mode))
		return false;
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;
	if (pread(fd, head, sizeof(head), 0) == sizeof(head))
		for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
			audio |= !memcmp(head, marks[i], strlen(marks[i]));
	close(fd);
	return audio;
}

static int track(const struct args *args, struct readings *readings, struct error *err)
{
	struct audio_input *input = open_input(args, TRACKER_RATE_HZ, err);
	struct tracker *tracker;
	float samples[BLOCK];
	double seconds = 0;
	ssize_t count = 0;

	if (!input)
		return -1;
	tracker = xcheck(tracker_create());
	while (MAX(seconds, audio_input_seconds(input)) <= MAX_PASS_S &&
	       (count = audio_input_read(input, samples, BLOCK, err)) > 0) {
		tracker_feed(tracker, samples, count);
		seconds += (double)count / TRACKER_RATE_HZ;
	}
	tracker_finish(tracker, readings);
	seconds = MAX(seconds, audio_input_seconds(input));
	tracker_destroy(tracker);
	audio_input_close(input);

	if (count < 0)
		return -1;
	if (seconds > MAX_PASS_S)
		return fail(err, "the recording is over %d hours long: cut out one pass",
			    MAX_PASS_S / 3600);
	if (readings->count < CURVE_MIN_READINGS)
		return fail(
			err,
			"no moving tone was found: record the beacon in SSB or CW, and do not retune");
	return 0;
}

static int read_table(const char *path, bool counted, struct readings *readings, struct error *err)
{
	struct text_reader *reader = text_open(path, &program_host, err);
	int result;

	if (!reader)
		return -1;
	result = csv_read_readings(reader, counted, readings, err);
	text_close(reader);
	if (!result && *readings->doubt)
		notice("%s", readings->doubt);
	if (!result && readings->zone_doubt)
		notice("%s", readings->zone_doubt);
	if (!result && readings->frequency_doubt)
		notice("%s", readings->frequency_doubt);
	return result;
}

int load_readings(const struct args *args, struct readings *readings, struct error *err)
{
	const char *path = args_operand(args, 0);
	bool audio = args_has(args, "audio") || args_has(args, "rate") || looks_like_audio(path);

	if (audio ? track(args, readings, err) :
		    read_table(path, args_has(args, "start"), readings, err))
		return -1;
	readings_condense(readings, MOST_READINGS);
	return 0;
}
