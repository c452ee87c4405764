// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Morse and PSK31 come from the tests' own keyer, and the rest from the product's
 * transmitters, which other tests hold to other people's programs.
 */
#include "support/emission.h"

#include <ctype.h>
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/fax/encoder.h"
#include "modes/table.h"
#include "net/frame_text.h"
#include "program/alloc.h"
#include "support/chart.h"
#include "support/narrow_signal.h"
#include "support/text_path.h"

#define LOWEST_HZ 300
#define HIGHEST_HZ 3300
#define MAX_OPTIONS 16
#define PIECE 4800
#define PAYLOAD_CHARACTERS 40
#define CHART_LINES 200 /* at least, of which a part is sent */
#define PICK(rng, list) ((list)[rng_below(rng, ARRAY_SIZE(list))])

const struct mode *const sendable_modes[] = {
	&afsk1200_mode,	 &afsk300_mode,	 &g3ruh9600_mode, &bpsk1200_mode, &rtty_mode, &ascii_mode,
	&amtor_fec_mode, &navtex_mode,	 &amtor_arq_mode, &cw_mode,	  &ccw_mode,  &psk31_mode,
	&wefax_mode,	 &wefax_am_mode, &apt_mode,	  NULL,
};

static void add_word(struct rng *rng, char *text, size_t size)
{
	static const char *const words[] = {
		"CQ",	"DE",	   "THE",     "AND",	"YOUR",	 "REPORT", "IS",    "NAME",
		"HERE", "QTH",	   "WEATHER", "RAIN",	"WIND",	 "DIPOLE", "WATTS", "RIG",
		"GOOD", "EVENING", "THANKS",  "FOR",	"CALL",	 "HOW",	   "COPY",  "BACK",
		"TO",	"YOU",	   "BAND",    "QUIET",	"JUST",	 "NOW",	   "ZONE",  "NEXT",
		"WEEK", "VERY",	   "FINE",    "SIGNAL", "73",	 "599",	   "PSE",   "AGAIN",
		"FROM", "NORTH",   "RIVER",   "ABOUT",	"MILES",
	};
	unsigned int kind = rng_below(rng, 10);

	if (kind == 0) {
		append(text, size, "%c", "GKNW"[rng_below(rng, 4)]);
		append(text, size, "%u", rng_below(rng, 10));
		for (int i = 0; i < 3; i++)
			append(text, size, "%c", 'A' + rng_below(rng, 26));
	} else if (kind == 1) {
		append(text, size, "%u", rng_below(rng, 1000));
	} else {
		append(text, size, "%s", PICK(rng, words));
	}
}

char *random_chat(struct rng *rng, size_t characters, bool capitals)
{
	size_t size = characters + 16, length = 0;
	char *text = xcalloc(size, 1);

	do {
		char *word = text + length + !!length;
		bool small = !capitals && rng_below(rng, 4);

		text[length] = length ? ' ' : '\0';
		add_word(rng, word, size - (size_t)(word - text));
		for (length = (size_t)(word - text); text[length]; length++)
			text[length] = (char)(small ? tolower(text[length]) : text[length]);
	} while (length + 2 < characters);
	return text;
}

struct setup setup_with(const struct mode *mode, enum mode_use use, const char *options)
{
	struct args *args = xcalloc(1, sizeof(*args) + MAX_OPTIONS * sizeof(*args->list));
	char *words = xstrdup(options), *rest, *word = strtok_r(words, " ", &rest);
	struct setup setup;
	struct error error;

	while (word) {
		const struct option_spec *spec =
			usage_find(&mode->usage[use], word + 2, strlen(word + 2));
		const char *value = NULL;

		if (!spec || args->count == MAX_OPTIONS)
			errx(1, "%s cannot take %s", mode->name, word);
		if (spec->kind != OPTION_FLAG)
			value = strtok_r(NULL, " ", &rest);
		if (argument_parse(&args->list[args->count++], spec, value, &error))
			errx(1, "%s %s: %s", mode->name, options, error.text);
		word = strtok_r(NULL, " ", &rest);
	}
	if (setup_from_args(&setup, mode, use, args, &error))
		errx(1, "%s %s: %s", mode->name, options, error.text);
	free(words);
	free(args);
	return setup;
}

static bool is_morse(const struct mode *mode)
{
	return mode == &cw_mode || mode == &ccw_mode;
}

static bool is_teleprinter(const struct mode *mode)
{
	return mode->content == MODE_TEXT && !is_morse(mode) && mode != &psk31_mode;
}

static void choose_teleprinter(struct emission *emission, struct rng *rng)
{
	static const double baudot[][2] = { { 45.45, 170 }, { 45.45, 170 }, { 45.45, 200 },
					    { 50, 170 },    { 50, 85 },	    { 50, 450 },
					    { 75, 170 },    { 75, 850 },    { 100, 425 } };
	static const double ascii[][2] = { { 110, 170 }, { 110, 170 }, { 110, 425 },
					   { 110, 850 }, { 300, 200 }, { 300, 425 } };
	static const double amtor[] = { 100, 170 };
	static const char *const formats[] = { "", "", "--parity even", "--stop-bits 2" };
	const double *kind = amtor;

	if (emission->mode == &rtty_mode)
		kind = PICK(rng, baudot);
	if (emission->mode == &ascii_mode) {
		kind = PICK(rng, ascii);
		append(emission->options, sizeof(emission->options), "%s", PICK(rng, formats));
	}
	emission->speed = kind[0];
	emission->shift_hz = kind[1];
	emission->reverse = rng_below(rng, 2);
}

static void choose_packet(struct emission *emission, struct rng *rng)
{
	const struct mode *mode = emission->mode;

	emission->speed = fxb_mode_baud(mode->card_mode);
	append(emission->options, sizeof(emission->options), "--txdelay %u",
	       150 + rng_below(rng, 200));
	if (mode == &afsk300_mode) {
		emission->shift_hz = 200;
	} else if (mode == &afsk1200_mode) {
		emission->shift_hz = 1000;
		emission->center_hz = 1700;
	} else if (mode == &bpsk1200_mode) {
		emission->center_hz = round(rng_uniform(rng, 1250, 1950));
		if (rng_below(rng, 2))
			append(emission->options, sizeof(emission->options), " --scramble on");
	} else {
		emission->center_hz = 2400;
	}
}

static void choose_picture(struct emission *emission, struct rng *rng)
{
	static const double lpms[] = { 120, 120, 120, 120, 120, 60, 90, 240 };

	emission->center_hz = FAX_AM_CARRIER_HZ;
	emission->speed = emission->mode == &apt_mode ? APT_LPM : SATELLITE_LPM;
	emission->late = rng_below(rng, 2);
	if (emission->mode != &wefax_mode)
		return;
	emission->center_hz = round(FAX_CENTER_HZ + rng_uniform(rng, -140, 140));
	emission->shift_hz = FAX_SHIFT_HZ;
	emission->speed = PICK(rng, lpms);
}

struct emission emission_choose(const struct mode *mode, struct rng *rng)
{
	struct emission emission = { mode };
	double half_hz;

	if (mode->content == MODE_FRAMES) {
		choose_packet(&emission, rng);
	} else if (mode->content == MODE_PICTURES) {
		choose_picture(&emission, rng);
	} else if (mode == &cw_mode) {
		emission.speed = round(rng_uniform(rng, 14, 32));
		emission.jitter = rng_below(rng, 2) ? rng_uniform(rng, 0, 0.15) : 0;
	} else if (is_teleprinter(mode)) {
		choose_teleprinter(&emission, rng);
	} else {
		emission.speed = mode == &ccw_mode ? 12 : 31.25;
	}
	half_hz = emission_width_hz(&emission) / 2;
	if (!emission.center_hz)
		emission.center_hz =
			round(rng_uniform(rng, LOWEST_HZ + half_hz, HIGHEST_HZ - half_hz));
	return emission;
}

double emission_width_hz(const struct emission *emission)
{
	if (emission->mode == &wefax_mode)
		return 2 * emission->shift_hz;
	if (emission->mode->content == MODE_PICTURES || emission->mode == &g3ruh9600_mode)
		return 2 * emission->center_hz;
	if (is_morse(emission->mode))
		return 4 * emission->speed;
	if (emission->mode == &psk31_mode)
		return 2 * emission->speed;
	return emission->shift_hz + 1.4 * emission->speed;
}

double emission_peak_hz(const struct emission *emission)
{
	bool upper = emission->reverse != (emission->mode == &wefax_mode);

	return emission->center_hz + (upper ? 0.5 : -0.5) * emission->shift_hz;
}

char *emission_describe(const struct emission *emission)
{
	char words[200] = "";

	append(words, sizeof(words), "%s at %g Hz, speed %g", emission->mode->name,
	       emission->center_hz, emission->speed);
	if (emission->shift_hz)
		append(words, sizeof(words), ", shift %g Hz", emission->shift_hz);
	if (emission->jitter)
		append(words, sizeof(words), ", jitter %.0f%%", 100 * emission->jitter);
	return xasprintf("%s%s%s%s%s", words, emission->reverse ? ", reverse" : "",
			 emission->late ? ", joined late" : "", *emission->options ? ", " : "",
			 emission->options);
}

static struct setup sending_setup(const struct emission *emission)
{
	const struct mode *mode = emission->mode;
	char options[200] = "";

	if (!mode->fm_width_hz)
		append(options, sizeof(options), "--center %g ", emission->center_hz);
	if (!mode->fm_width_hz && emission->shift_hz)
		append(options, sizeof(options), "--shift %g ", emission->shift_hz);
	if (is_teleprinter(mode))
		append(options, sizeof(options), "--baud %g %s", emission->speed,
		       emission->reverse ? "--reverse " : "");
	append(options, sizeof(options), "%s", emission->options);
	return setup_with(mode, MODE_ENCODE, options);
}

static void drain(struct modem *modem, struct sound *sound)
{
	float samples[PIECE];
	struct burst burst = { .horizon = INT64_MAX, .samples = samples, .max = PIECE };

	while (modem->mode->transmit(modem, &burst))
		sound_add(sound, samples, burst.count);
}

static struct sound send_teleprinter(const struct emission *emission)
{
	struct setup setup = sending_setup(emission);
	struct sound sound = { 0 };

	sound_add_text(&sound, setup.mode, (const void *)&setup.params, emission->text);
	return sound;
}

static struct sound send_narrow(const struct emission *emission, struct rng *rng)
{
	struct narrow_path path = { emission->mode, NARROW_CLEAN_DB, .hz = emission->center_hz,
				    .wpm = emission->speed, .jitter = emission->jitter };
	struct recording recording = { 0 };

	narrow_record(&recording, &path, emission->text, rng);
	return (struct sound){ recording.samples, recording.count };
}

static char *choose_text(const struct emission *emission, double seconds, struct rng *rng)
{
	const struct mode *mode = emission->mode;
	double units = mode == &ascii_mode ? 10 : mode == &rtty_mode ? 8.2 : 15.5; /* a character */
	char *chat, *message;

	if (!is_teleprinter(mode))
		units = mode == &psk31_mode ? 7.5 : 11.5;
	chat = random_chat(rng, (size_t)(seconds * emission->speed / units),
			   mode != &ascii_mode && mode != &psk31_mode);
	if (mode != &navtex_mode)
		return chat;
	message = xasprintf("ZCZC EA%02u\n%s\nNNNN", 1 + rng_below(rng, 99), chat);
	free(chat);
	return message;
}

static void send_frame(struct modem *modem, const char *line, struct sound *sound)
{
	uint8_t data[FXB_MAX_FRAME];
	struct error error;
	int size = frame_from_text(data, line, &error);
	struct fxb_frame frame = { data, (uint16_t)size };

	if (size < 0 ||
	    modem->mode->send(modem, &(struct event){ EVENT_FRAME, .frame = &frame }, &error))
		errx(1, "cannot send %s: %s", line, error.text);
	drain(modem, sound);
}

static struct sound send_frames(struct emission *emission, double seconds, struct rng *rng)
{
	struct setup setup = sending_setup(emission);
	struct modem *modem =
		xcheck(setup.mode->create(setup.mode, &setup.params, &(struct sink){ 0 }));
	char *lines = xstrdup("");
	struct sound sound = { 0 };

	for (unsigned int number = 0; (double)sound.count < seconds * FXB_CLOCK_HZ; number++) {
		char *chat = random_chat(rng, PAYLOAD_CHARACTERS, false), *before = lines;

		lines = xasprintf("%s%sN0CALL>TEST:%u %s", before, number ? "\n" : "", number,
				  chat);
		send_frame(modem, lines + strlen(before) + !!number, &sound);
		sound_add(&sound, NULL, (size_t)(rng_uniform(rng, 0.3, 1.5) * FXB_CLOCK_HZ));
		free(before);
		free(chat);
	}
	setup.mode->destroy(modem);
	free(emission->text);
	emission->text = lines;
	return sound;
}

static struct picture *draw_part(const struct fax_format *format, size_t lines, bool late,
				 struct rng *rng)
{
	size_t width = format->mode == FAX_APT ? APT_IMAGE_WIDTH :
		       format->mode == FAX_AM  ? SATELLITE_WIDTH - SATELLITE_BURST_WIDTH :
						 fax_width(format);
	size_t height = format->mode == FAX_FM ? MAX(lines, CHART_LINES) : lines;
	size_t top = late ? rng_below(rng, (uint32_t)(height - lines + 1)) : 0;
	struct picture *picture =
		(format->mode == FAX_FM ? chart_draw : clouds_draw)(width, height, rng_u32(rng));

	memmove(picture_row(picture, 0), picture_row(picture, top), lines * width);
	picture->height = lines;
	return picture;
}

static struct sound send_picture(struct emission *emission, double seconds, struct rng *rng)
{
	const struct mode *mode = emission->mode;
	struct fax_format format = fax_format_complete((struct fax_format){
		mode == &wefax_mode ? FAX_FM :
		mode == &apt_mode   ? FAX_APT :
				      FAX_AM,
		emission->speed, 0, emission->center_hz, emission->shift_hz, emission->reverse });
	struct fax_framing framing =
		emission->late ? (struct fax_framing){ 0 } : fax_usual_framing(format.mode);
	struct fax_encoder *encoder;
	struct sound sound = { 0 };
	float samples[PIECE];

	emission->picture =
		draw_part(&format, (size_t)ceil(seconds * format.lpm / 60), emission->late, rng);
	encoder = xcheck(fax_encoder_create(&format, &framing, emission->picture));
	for (size_t count; (count = fax_encoder_read(encoder, samples, PIECE));)
		sound_add(&sound, samples, count);
	fax_encoder_destroy(encoder);
	return sound;
}

static void trim(struct mix *sound)
{
	size_t first = 0;

	while (sound->count && sound->samples[sound->count - 1] == 0)
		sound->count--;
	while (first < sound->count && sound->samples[first] == 0)
		first++;
	sound->count -= first;
	if (first)
		memmove(sound->samples, sound->samples + first, sound->count * sizeof(float));
}

/* As the figures of each mode count it: Morse with the key down, and AM on white. */
static double power_while_on(const struct emission *emission)
{
	const struct mix *sound = &emission->sound;
	float peak = 0;

	if (emission->mode->content == MODE_PICTURES)
		return FAX_ENCODER_AMPLITUDE * FAX_ENCODER_AMPLITUDE / 2;
	if (emission->mode->content == MODE_FRAMES || emission->mode == &psk31_mode)
		return mix_power(sound);
	for (size_t i = 0; i < sound->count; i++)
		peak = MAX(peak, fabsf(sound->samples[i]));
	return peak * peak / 2;
}

void emission_make(struct emission *emission, double seconds, struct rng *rng)
{
	const struct mode *mode = emission->mode;
	struct sound sound;

	if (mode->content == MODE_TEXT && !emission->text)
		emission->text = choose_text(emission, seconds, rng);
	if (mode->content == MODE_PICTURES)
		sound = send_picture(emission, seconds, rng);
	else if (mode->content == MODE_FRAMES)
		sound = send_frames(emission, seconds, rng);
	else
		sound = is_teleprinter(mode) ? send_teleprinter(emission) :
					       send_narrow(emission, rng);
	emission->sound = (struct mix){ mode->rate_hz, sound.samples, sound.count };
	trim(&emission->sound);
	mix_normalise(&emission->sound, power_while_on(emission));
}

void emission_free(struct emission *emission)
{
	free(emission->text);
	free(emission->picture);
	free(emission->sound.samples);
}
