// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb doppler: the closest approach of a pass, and the orbit from several. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/doppler/plot.h"
#include "modes/doppler/csv.h"
#include "modes/doppler/orbit.h"
#include "modes/doppler/tracker.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"

#define BLOCK 4096
#define MOST_READINGS 2000 /* more only slow the fit */
#define MIN_RADIO_HZ 1e7
#define MIN_WIDTH_S 15 /* overhead at 120 km, below which nothing stays in orbit */
#define YEAR_2200_S 7258118400.0

struct findings {
	struct readings readings; /* none without a file */
	struct curve curve;
	struct orbit orbit; /* its period is 0 without --tca */
	double beacon_hz; /* 0 if it is not known */
};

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

static int load_readings(const struct args *args, struct readings *readings, struct error *err)
{
	const char *path = args_operand(args, 0);
	bool audio =
		args_has(args, "audio") || args_has(args, "rate") || audio_file_has_header(path);

	if (audio ? track(args, readings, err) :
		    read_table(path, args_has(args, "start"), readings, err))
		return -1;
	readings_condense(readings, MOST_READINGS);
	return 0;
}

static int parse_time_option(const char *name, const char *text, struct timestamp *stamp,
			     struct error *err)
{
	if (!timestamp_parse(text, stamp, err))
		return 0;
	err->usage = true;
	return error_prefix(err, "--%s", name);
}

/* A misread column can still fit well, but seldom as a pass that could happen. */
static void doubt_pass(const struct readings *readings, const struct curve *curve)
{
	if (readings->kind == TIME_DATED && curve->tca_s > YEAR_2200_S)
		notice("no pass has such a year: the times were read as seconds since 1970; write them as 1991-08-22 15:09:00");
	else if (fabs(curve->width_s) < MIN_WIDTH_S)
		notice("no satellite passes this quickly: if the times are minutes, head the column \"minutes\"; if they are like 221509Z, write them as 15:09");
	if (curve->center_hz > MIN_RADIO_HZ && curve->slope_hz_s > 0)
		notice("the frequency rises, but a satellite's falls: is this the uplink?");
}

static int study_pass(const struct args *args, struct findings *findings, struct error *err)
{
	const char *start_text = args_text(args, "start", NULL),
		   *plot = args_text(args, "plot", NULL);
	struct readings *readings = &findings->readings;
	struct timestamp start = { TIME_ELAPSED, 0 };

	if (plot && strcasecmp(plot + strlen(plot) - MIN(strlen(plot), 4), ".svg") != 0)
		return fail_usage(err, "the plot is an SVG file: end its name with .svg");
	if ((start_text && parse_time_option("start", start_text, &start, err)) ||
	    load_readings(args, readings, err))
		return -1;
	if (start_text && readings->kind != TIME_ELAPSED)
		return fail_usage(
			err,
			"--start is for a recording, or a table of seconds; this has its own times");
	if (start_text)
		readings->kind = start.kind;
	for (size_t i = 0; i < readings->count; i++)
		readings->item[i].time_s += start.seconds;

	if (curve_fit(readings, &findings->curve, err))
		return -1;
	doubt_pass(readings, &findings->curve);
	if (!findings->beacon_hz && findings->curve.center_hz > MIN_RADIO_HZ)
		findings->beacon_hz = findings->curve.center_hz;
	return plot ? plot_save_svg(readings, &findings->curve, plot, err) : 0;
}

static int study_orbit(const struct args *args, struct findings *findings, struct error *err)
{
	struct timestamp stamp = { findings->readings.kind, findings->curve.tca_s };
	double tca_s[ORBIT_MAX_PASSES];
	const char *text;
	size_t count = 0;

	if (findings->readings.count && stamp.kind == TIME_DATED)
		tca_s[count++] = stamp.seconds;
	for (size_t i = 0; (text = args_repeated(args, "tca", i)); i++) {
		enum time_kind kind = stamp.kind;

		if (count == ORBIT_MAX_PASSES)
			return fail_usage(err, "the limit is %d passes", ORBIT_MAX_PASSES);
		if (parse_time_option("tca", text, &stamp, err))
			return -1;
		if (count && stamp.kind != kind)
			return fail_usage(
				err,
				"give every --tca with its date, as in \"1991-08-22 15:15:36\"");
		/* Times with no date follow each other, through midnight if need be. */
		while (count && stamp.kind == TIME_OF_DAY && stamp.seconds < tca_s[count - 1])
			stamp.seconds += DAY_S;
		tca_s[count++] = stamp.seconds;
	}
	return orbit_from_passes(tca_s, count, 60 * args_number(args, "period", 0),
				 &findings->orbit, err);
}

static void print_pass(const struct readings *readings, const struct curve *curve)
{
	char text[TIMESTAMP_SIZE];

	printf("TCA            %s%s (+/- %.1f s)\n",
	       timestamp_format((struct timestamp){ readings->kind, curve->tca_s }, 1, text),
	       readings->kind == TIME_ELAPSED ? "" : " UTC", curve->tca_error_s);
	printf("frequency      %.0f Hz\n", curve->center_hz);
	printf("steepest slope %.1f Hz/s\n", curve->slope_hz_s);
	printf("readings       %zu, scattered by %.1f Hz", readings->count - curve->outliers,
	       curve->scatter_hz);
	if (curve->outliers)
		printf("; %zu more left out as wild", curve->outliers);
	printf("\n\n");
	plot_print(readings, curve);
}

static void print_orbit(const struct orbit *orbit, double beacon_hz)
{
	printf("period         %.3f min, over %u orbit%s\n", orbit->period_s / 60, orbit->orbits,
	       orbit->orbits == 1 ? "" : "s");
	printf("altitude       %.1f km\n", orbit->altitude_m / 1000);
	printf("speed          %.0f m/s\n", orbit->speed_m_s);
	printf("increment      %.1f degrees west an orbit\n", orbit->increment_deg);
	printf("range          %.0f km\n", orbit->range_m / 1000);
	printf("pass length    %.1f min at most\n", orbit->longest_pass_s / 60);
	if (beacon_hz)
		printf("largest shift  %.2f kHz at %.3f MHz\n",
		       orbit->largest_shift * beacon_hz / 1e3, beacon_hz / 1e6);
	else
		printf("largest shift  %.2f Hz for each MHz (give --frequency)\n",
		       orbit->largest_shift * 1e6);
}

static void print_pass_json(const struct readings *readings, const struct curve *curve)
{
	char text[TIMESTAMP_SIZE];

	timestamp_format((struct timestamp){ readings->kind, curve->tca_s }, 1, text);
	if (readings->kind == TIME_DATED)
		*strchr(text, ' ') = 'T';
	if (readings->kind != TIME_ELAPSED)
		printf("\"tca\":\"%sZ\",", text);
	printf("\"tca_s\":%.2f,\"tca_error_s\":%.2f,\"frequency_hz\":%.1f,\"slope_hz_per_s\":%.2f,\"readings\":%zu,\"outliers\":%zu,\"scatter_hz\":%.1f",
	       curve->tca_s, curve->tca_error_s, curve->center_hz, curve->slope_hz_s,
	       readings->count - curve->outliers, curve->outliers, curve->scatter_hz);
}

static void print_orbit_json(const struct orbit *orbit, double beacon_hz)
{
	printf("\"period_min\":%.4f,\"orbits\":%u,\"altitude_km\":%.1f,\"speed_m_per_s\":%.0f,\"increment_deg\":%.2f,",
	       orbit->period_s / 60, orbit->orbits, orbit->altitude_m / 1000, orbit->speed_m_s,
	       orbit->increment_deg);
	printf("\"range_km\":%.0f,\"pass_min\":%.2f,\"shift_ppm\":%.3f", orbit->range_m / 1000,
	       orbit->longest_pass_s / 60, orbit->largest_shift * 1e6);
	if (beacon_hz)
		printf(",\"shift_hz\":%.0f", orbit->largest_shift * beacon_hz);
}

static void print_findings(const struct findings *findings, bool json)
{
	bool pass = findings->readings.count, orbit = findings->orbit.period_s > 0;

	fputs(json ? "{" : "", stdout);
	if (pass)
		(json ? print_pass_json : print_pass)(&findings->readings, &findings->curve);
	if (pass && orbit)
		putchar(json ? ',' : '\n');
	if (orbit)
		(json ? print_orbit_json : print_orbit)(&findings->orbit, findings->beacon_hz);
	fputs(json ? "}\n" : "", stdout);
	if (orbit && !findings->orbit.like_passes)
		notice("this period is rough: add a like pass from the next day");
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	double frequency = args_number(args, "frequency", 0);
	struct findings findings = { .beacon_hz = frequency < MIN_RADIO_HZ ? 1e6 * frequency :
									     frequency };
	bool file = args_operand(args, 0), passes = args_has(args, "tca");
	int result = 0;

	(void)command;
	if (!file && !passes)
		return fail_usage(
			err, "give a recording or a CSV file, or --tca for each of several passes");
	if (!file && args_has(args, "plot"))
		return fail_usage(err, "--plot needs a recording or a CSV file");
	if (file)
		result = study_pass(args, &findings, err);
	if (!result && passes)
		result = study_orbit(args, &findings, err);
	if (!result)
		print_findings(&findings, args_has(args, "json"));
	free(findings.readings.item);
	return result ? result : flush_output(err);
}

static const struct option_spec doppler_options[] = {
	{ "tca", OPTION_TEXT, "TIME", "a time of closest approach, in UTC; repeat it for each pass",
	  .repeats = true },
	{ "frequency", OPTION_NUMBER, "MHZ", "the beacon's, for the largest shift", 1, 1e11 },
	{ "period", OPTION_NUMBER, "MINUTES", "roughly, if no two of the passes are successive",
	  ORBIT_MIN_PERIOD_MIN, 1440 },
	{ "start", OPTION_TEXT, "TIME", "when the recording began, in UTC" },
	{ "plot", OPTION_PATH, "FILE.svg", "draw the curve in a file too", 0, 0, 'o' },
	{ "audio", OPTION_FLAG, NULL, "a pipe holds a recording, not a table" },
	{ "json", OPTION_FLAG, NULL, "print one JSON object" },
	{ 0 },
};

const struct command doppler_command = {
	.name = "doppler",
	.usage = {
		.operands = "[FILE|-]",
		.max_operands = 1,
		.summary = "find a satellite's closest approach and orbit from its Doppler shift",
		.details = "FILE is a recording of a beacon, or a CSV table of times and frequencies. Two successive passes give a rough orbit, and a third a day later an exact one.",
		.example = "fxb doppler pass.csv\nfxb doppler --frequency 437.127 --tca 1991-08-22T15:15:36 --tca 1991-08-22T16:55:42 --tca 1991-08-23T16:26:48",
		.options = { doppler_options, input_options, iq_options },
	},
	.run = run,
};
