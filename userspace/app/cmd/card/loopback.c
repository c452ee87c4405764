// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "fxb doctor --loopback": what is measured, its limits, and the parts to blame.
 *
 * The card has no input for its PTT contact. The test plug has a resistor from
 * the audio to the PTT pin, so a closed contact loads the output, and a tone
 * that is cut short grows louder for its last 20 ms.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/util.h"
#include "cmd/card/doctor.h"
#include "cmd/card/settings.h"
#include "port/loop.h"
#include "program/host.h"
#include "program/notice.h"

#define BOARD_NAME "faxboard RP2040"

/* Of each tone, past the filters' settling. It holds whole periods of every multiple of 5 Hz. */
#define SETTLED_MS 160
#define MEASURED_MS 200
#define GLIMPSE_MS 10
#define INSTANT_MS 2 /* a break of 3 ms empties one, wherever it falls */
#define STEADY_TONES 2

#define REFERENCE_HZ 1000
#define PROBE_PEAK 0.08 /* does not clip at RV1's highest gain, 11 */
#define USUAL_PEAK 0.5
#define LAST_HARMONIC 4 /* audio to and from the host is flat to 4 kHz */
#define HUM_HARMONICS 6

/* Levels are from a full-scale sine. The ADC alone gives about -60 dB of noise. */
#define MAX_NOISE_DB (-45)
#define RADIO_NOISE_DB (-30)
#define MAX_OFFSET 0.1
#define STUCK_OFFSET 0.9 /* leaves no room for the quietest tone */
#define OPEN_GAIN_DB (-50)
#define FAINT_GAIN_DB (-30) /* too little to measure the rest by; JP2 left open gives -42 */
#define MIN_GAIN_DB (-12)
#define MAX_GAIN_DB 6
#define MAX_EXPANSION_DB 1 /* of a loud tone's gain over a quiet one's */
#define MAX_TILT_DB 3
#define MAX_DISTORTION 0.03
#define MIN_PTT_STEP_DB 0.8 /* the plug's 1k against R13 gives 1.7 */

struct cure {
	const char *board;
	const char *other; /* for a sound card */
};

static const struct cure for_radio = {
	"unplug the radio; if there is none, U1 oscillates: suspect C15, C4 to C7, and RV1 set high",
	"unplug the radio; if there is none, turn the capture level down",
};
static const struct cure for_hum = {
	"suspect the ground at J1 pin 2, an open R2 or C14, or a long lead on the plug",
	"suspect the cable's screen, or a ground loop",
};
static const struct cure for_hiss = {
	"suspect RV1 set high, C15, C14, C8, AGND at the Pico's pin 33, or PWM that passes C9",
	"turn the capture level down, and any microphone boost off",
};
static const struct cure for_offset = {
	"BIAS should be 1.65 V: suspect R14, R15, R2, D1, D2, a leaky C1 or C3, or U1",
	"try another input",
};
static const struct cure for_open = {
	"suspect the plug, JP1, JP2, RV2 set low; with tone at U1 pin 14, C12, R13, C13, a short at C23, R1, C1, R4 to R8; with none, R9 to R11, U1",
	"check the cable, and the mixer's mutes and capture source",
};
static const struct cure for_dropouts = {
	"suspect a loose joint or contact: the plug, J1, JP1, JP2, the wiper of RV1 or RV2, U1's pins",
	"check the cable; then try another USB port, or a less busy computer",
};
static const struct cure for_dead_band = {
	"suspect U1: another type, such as an LM324, has crossover distortion; then its supply, and the bias from R14 and R15",
	"turn off any noise gate or noise suppression",
};
static const struct cure for_low = {
	"close JP2 and turn RV2 fully clockwise; then suspect R13, R1 and R2",
	"turn the playback or capture level up",
};
static const struct cure for_high = {
	"turn RV1 fully anticlockwise; then suspect RV1 and R3",
	"turn the capture level down, and any microphone boost off",
};
static const struct cure for_lows = {
	"suspect the coupling capacitors: C12, C13, C1, and C3",
	"a transformer or small capacitor is in the path; only 9600 baud will mind",
};
static const struct cure for_highs = {
	"suspect the filters' values: C9 to C11, R9 to R11 and C23 out, C2, C4 to C8 and R4 to R7 in",
	"turn off the sound system's filters and effects",
};
static const struct cure for_distortion = {
	"suspect U1 and its supply, the bias from R14 and R15, D1 or D2 reversed, or C12 reversed",
	"turn the playback level down",
};
static const struct cure for_ptt = {
	"check the plug's 1k, JP3 and JP4; then if J2 is a short when idle, suspect D7, C24 or U2; if not, R17 or U2 reversed",
	"check it with a meter while 'fxb tune' sends a tone",
};
static const struct cure for_frames = {
	"mend any fault above; if there is none, suspect a loose joint, or C12 and C13 at 9600 baud",
	"mend any fault above, and turn off the sound system's filters and effects",
};

struct test {
	struct doctor *doctor;
	struct loop loop;
	bool is_board;
	double noise; /* RMS */
	double gain; /* from output to input, at REFERENCE_HZ */
};

struct band {
	double hz[3];
	bool falls; /* by too much, against REFERENCE_HZ */
	bool rises;
	char text[96];
};

/* A check's result, beside -1. */
enum {
	GO_ON,
	GIVE_UP
};

static double decibels(double ratio)
{
	return 20 * log10(MAX(ratio, 1e-5));
}

static const char *words(const struct test *test, const struct cure *cure)
{
	if (!cure)
		return NULL;
	return test->is_board ? cure->board : cure->other;
}

/* A finding with a @cure is a fault. */
#define report(test, topic, cure, ...)                                                         \
	doctor_say((test)->doctor, words(test, cure) ? FAULT : FINE, topic, words(test, cure), \
		   __VA_ARGS__)

static int send_tone(struct test *test, double hz, double peak, struct error *err)
{
	return loop_tone(&test->loop, (struct loop_tone){ hz, peak }, err);
}

static double amplitude(const struct test *test, double hz)
{
	return loop_amplitude(&test->loop, hz, SETTLED_MS, MEASURED_MS);
}

/* Of the harmonics @first to @last of @hz together. */
static double harmonics(const struct test *test, double hz, int first, int last)
{
	double sum = 0;

	for (int n = first; n <= last; n++)
		sum = hypot(sum, amplitude(test, n * hz));
	return sum;
}

/* What to send, so that neither the output nor the input passes @peak. */
static double drive(const struct test *test, double peak)
{
	return peak / MAX(test->gain, 1);
}

static int check_idle_input(struct test *test, struct error *err)
{
	const float *heard = test->loop.heard + LOOP_MS(SETTLED_MS);
	const size_t count = LOOP_MS(MEASURED_MS);
	double mean = 0, square = 0, noise_db, hum;
	bool humming;

	if (send_tone(test, 0, 0, err))
		return -1;
	for (size_t i = 0; i < count; i++) {
		mean += heard[i] / (double)count;
		square += heard[i] * heard[i] / (double)count;
	}
	test->noise = sqrt(MAX(square - mean * mean, 0));
	noise_db = decibels(M_SQRT2 * test->noise);
	hum = fmax(harmonics(test, 50, 1, HUM_HARMONICS), harmonics(test, 60, 1, HUM_HARMONICS));
	humming = hum > test->noise; /* a peak against an RMS: over half of the power */

	report(test, "bias", fabs(mean) > MAX_OFFSET ? &for_offset : NULL,
	       "the idle input is %+.0f%% of full scale from the middle", 100 * mean);
	if (fabs(mean) > STUCK_OFFSET) {
		doctor_say(test->doctor, NOTE, "PTT", NULL,
			   "never keyed: the input is stuck, so nothing more can be measured");
		return GIVE_UP;
	}
	if (noise_db <= MAX_NOISE_DB) {
		report(test, "noise", NULL, "%.0f dB", noise_db);
		return GO_ON;
	}
	report(test, "noise",
	       humming ? &for_hum : (noise_db > RADIO_NOISE_DB ? &for_radio : &for_hiss),
	       "%s at %.0f dB; the limit is %d", humming ? "mains hum" : "noise", noise_db,
	       MAX_NOISE_DB);
	if (noise_db <= RADIO_NOISE_DB)
		return GO_ON;
	doctor_say(test->doctor, NOTE, "PTT", NULL, "never keyed: so much input may be a radio");
	return GIVE_UP;
}

/* Four times what noise alone would seem to hold of a tone, over @ms. */
static double noise_margin(const struct test *test, double ms)
{
	return 4 * 2 * test->noise / sqrt(FXB_AUDIO_HZ * ms / 1000);
}

static int check_closed(struct test *test, struct error *err)
{
	if (send_tone(test, REFERENCE_HZ, PROBE_PEAK, err))
		return -1;
	test->gain = amplitude(test, REFERENCE_HZ) / PROBE_PEAK;

	if (decibels(test->gain) < OPEN_GAIN_DB ||
	    test->gain * PROBE_PEAK < noise_margin(test, MEASURED_MS)) {
		report(test, "level", &for_open, "the loop is open: the tone does not come back");
		return GIVE_UP;
	}
	return GO_ON;
}

/* Only those with tone on both sides count, so the loop's delay does not matter. */
static int count_breaks(const struct test *test, double present, double absent)
{
	bool begun = false, broken = false;
	int breaks = 0;

	for (size_t ms = 0; ms + INSTANT_MS <= LOOP_TONE_MS; ms++) {
		double now = loop_amplitude(&test->loop, REFERENCE_HZ, ms, INSTANT_MS);

		if (now > present) {
			breaks += broken;
			begun = true;
			broken = false;
		} else if (now < absent) {
			broken = begun;
		}
	}
	return breaks;
}

/* This fault and the next would falsify every later figure, and so blame sound parts. */
static int check_dropouts(struct test *test, struct error *err)
{
	int breaks = 0;

	for (int i = 0; i < STEADY_TONES; i++) {
		double half, margin = noise_margin(test, INSTANT_MS);

		if (send_tone(test, REFERENCE_HZ, drive(test, USUAL_PEAK), err))
			return -1;
		half = amplitude(test, REFERENCE_HZ) / 2;
		if (half <= margin) {
			doctor_say(test->doctor, NOTE, "dropouts", NULL,
				   "NOT PROVEN: the tone is too near the noise");
			return GO_ON;
		}
		breaks += count_breaks(test, 1.5 * half, half - margin);
	}
	report(test, "dropouts", breaks ? &for_dropouts : NULL, "%d in %d ms of tone", breaks,
	       STEADY_TONES * LOOP_TONE_MS);
	return breaks ? GIVE_UP : GO_ON;
}

static int check_dead_band(struct test *test, struct error *err)
{
	double peak = drive(test, USUAL_PEAK), loud_gain;
	double doubt = noise_margin(test, MEASURED_MS) / PROBE_PEAK;

	if (send_tone(test, REFERENCE_HZ, peak, err))
		return -1;
	loud_gain = amplitude(test, REFERENCE_HZ) / peak;
	if (decibels(loud_gain / (test->gain + doubt)) <= MAX_EXPANSION_DB)
		return GO_ON;
	report(test, "level", &for_dead_band,
	       "a dead band: %+.1f dB for a quiet tone, but %+.1f dB for a loud one",
	       decibels(test->gain), decibels(loud_gain));
	return GIVE_UP;
}

static int check_level(struct test *test, struct error *err)
{
	double gain_db = decibels(test->gain);

	(void)err;
	if (gain_db < MIN_GAIN_DB || gain_db > MAX_GAIN_DB)
		report(test, "level", gain_db < 0 ? &for_low : &for_high,
		       "too %s: %+.1f dB from output to input; it should be %d to %+d",
		       gain_db < 0 ? "low" : "high", gain_db, MIN_GAIN_DB, MAX_GAIN_DB);
	else
		report(test, "level", NULL, "%+.1f dB from output to input", gain_db);
	return gain_db < FAINT_GAIN_DB ? GIVE_UP : GO_ON;
}

static int measure_band(struct test *test, struct band *band, struct error *err)
{
	double peak = drive(test, PROBE_PEAK);

	for (size_t i = 0; i < ARRAY_SIZE(band->hz); i++) {
		double tilt_db;

		if (send_tone(test, band->hz[i], peak, err))
			return -1;
		tilt_db = decibels(amplitude(test, band->hz[i]) / peak / test->gain);
		band->falls |= tilt_db < -MAX_TILT_DB;
		band->rises |= tilt_db > MAX_TILT_DB;
		append(band->text, sizeof(band->text), "%s%+.1f dB at %.0f Hz", i ? ", " : "",
		       tilt_db, band->hz[i]);
	}
	return 0;
}

/* A loss at one end that reaches the reference tone shows as a rise at the other. */
static int check_response(struct test *test, struct error *err)
{
	struct band lows = { { 40, 130, 330 } }; /* clear of the mains and its harmonics */
	struct band highs = { { 2200, 3000, 4000 } };

	if (measure_band(test, &lows, err) || measure_band(test, &highs, err))
		return -1;
	report(test, "lows", lows.falls || (lows.rises && !highs.falls) ? &for_lows : NULL, "%s",
	       lows.text);
	report(test, "highs", highs.falls || (highs.rises && !lows.falls) ? &for_highs : NULL, "%s",
	       highs.text);
	return GO_ON;
}

static int check_clipping(struct test *test, struct error *err)
{
	double distortion;

	if (send_tone(test, REFERENCE_HZ, drive(test, LOOP_MAX_DRIVE), err))
		return -1;
	distortion = harmonics(test, REFERENCE_HZ, 2, LAST_HARMONIC) /
		     fmax(amplitude(test, REFERENCE_HZ), 1e-5);
	report(test, "clipping", distortion > MAX_DISTORTION ? &for_distortion : NULL,
	       "%.1f%% distortion at %.0f%% of full scale", 100 * distortion, 100 * LOOP_MAX_DRIVE);
	return GO_ON;
}

/* A sound card's PTT is not in its loop, so there no step is no fault, but no proof either. */
static int check_ptt(struct test *test, struct error *err)
{
	/* Five deviations of what noise adds to a glimpse. */
	double doubt = 5 * test->noise * sqrt(2 / (FXB_AUDIO_HZ * GLIMPSE_MS / 1000.0));
	struct loop_tone tone = { REFERENCE_HZ, MIN(PROBE_PEAK / test->gain, USUAL_PEAK),
				  .cut = true };
	double keyed, loudest = 0;
	bool cut_in_time;

	if (loop_tone(&test->loop, tone, err))
		return -1;
	keyed = fmax(
		loop_amplitude(&test->loop, REFERENCE_HZ, SETTLED_MS, LOOP_CUT_MS - SETTLED_MS),
		1e-5);
	for (size_t ms = LOOP_CUT_MS; ms + GLIMPSE_MS <= LOOP_TONE_MS; ms++)
		loudest = fmax(loudest, loop_amplitude(&test->loop, REFERENCE_HZ, ms, GLIMPSE_MS));
	cut_in_time = loop_amplitude(&test->loop, REFERENCE_HZ, LOOP_TONE_MS - GLIMPSE_MS,
				     GLIMPSE_MS) < keyed / 2;

	if (decibels((loudest - doubt) / keyed) >= MIN_PTT_STEP_DB)
		report(test, "PTT", NULL,
		       "the contact closes and opens: it moves the level by %.1f dB",
		       decibels(loudest / keyed));
	else if (test->is_board && !cut_in_time)
		doctor_say(test->doctor, NOTE, "PTT", "run this again on a less busy computer",
			   "NOT PROVEN: the order to unkey came too late");
	else if (test->is_board && decibels(loudest / keyed) < MIN_PTT_STEP_DB)
		report(test, "PTT", &for_ptt,
		       "the contact does not move: it is stuck open or closed");
	else
		doctor_say(test->doctor, NOTE, "PTT", words(test, &for_ptt),
			   "NOT PROVEN: the card keyed, but no contact was seen to move");
	return GO_ON;
}

static int check_frames(struct test *test, struct error *err)
{
	uint32_t modes = fxb_le32(card_identity(test->loop.card)->modes);

	for (enum fxb_mode mode = 0; mode < FXB_MODE_COUNT; mode++) {
		int heard;

		if (!(modes & FXB_MASK(mode)))
			continue;
		heard = loop_frames(&test->loop, mode, drive(test, USUAL_PEAK), err);
		if (heard < 0)
			return -1;
		report(test, "frames", heard < LOOP_FRAMES ? &for_frames : NULL,
		       "%s: %d of %d came back", setting_format(FXB_SET_MODE, mode).text, heard,
		       LOOP_FRAMES);
	}
	return GO_ON;
}

static int run_checks(struct doctor *doctor, struct card *card, struct error *err)
{
	static int (*const checks[])(struct test * test, struct error * err) = {
		check_idle_input, check_closed,	  check_dropouts, check_dead_band, check_level,
		check_response,	  check_clipping, check_ptt,	  check_frames,
	};
	const struct fxb_identity *identity = card_identity(card);
	struct test test = { doctor,
			     { card, &program_host },
			     .is_board =
				     !strncmp(identity->name, BOARD_NAME, sizeof(identity->name)) };
	int result = loop_begin(&test.loop, err);
	struct error ending;

	for (size_t i = 0; i < ARRAY_SIZE(checks) && result == GO_ON; i++)
		result = checks[i](&test, err);

	if (!loop_end(&test.loop, &ending))
		return result < 0 ? -1 : 0;
	if (result < 0)
		notice("%s", err->text);
	*err = ending;
	return -1;
}

/* A squelched radio is as silent as the plug, so only the operator can tell them apart. */
static int ask_leave(const struct doctor *doctor, struct error *err)
{
	char answer[16];

	fprintf(stderr, "This test keys PTT and sends tones, on %s.\n", choose_card(doctor->args));
	fputs("NO RADIO MAY BE CONNECTED: not to the jack, to J2, or by a USB, PTT or CAT cable.\n"
	      "Fit the plug: J1 pin 1 to pins 4 and 5, and through 1k to pin 3. Close JP2, JP3 and\n"
	      "JP4. Turn RV2 fully clockwise and RV1 fully anticlockwise. On a sound card, wire\n"
	      "its output to its input.\n",
	      stderr);
	fputs("Is the radio unplugged? [y/N] ", stderr);
	if (!fgets(answer, sizeof(answer), stdin))
		answer[0] = '\0';
	if (!isatty(STDIN_FILENO))
		fputc('\n', stderr);

	answer[strcspn(answer, "\r\n")] = '\0';
	if (strcasecmp(answer, "y") != 0 && strcasecmp(answer, "yes") != 0)
		return fail(err,
			    "nothing was keyed; unplug the radio, run this again, and answer y");
	return 0;
}

int doctor_loopback(struct doctor *doctor, struct error *err)
{
	const uint32_t needed = FXB_FEATURE_FRAMES | FXB_FEATURE_RX_AUDIO | FXB_FEATURE_TX_AUDIO;
	struct card *card;
	int result;

	if (ask_leave(doctor, err))
		return -1;
	card = open_card(doctor->args, NULL, OPEN_AS_IT_IS | OPEN_BORROW | OPEN_ALONE, err);
	if (!card)
		return -1;

	if ((fxb_le32(card_identity(card)->features) & needed) == needed)
		result = run_checks(doctor, card, err);
	else
		result = fail(err, "%s cannot both send and receive, so it has no loop to test",
			      card_spec(card));
	card_close(card);
	return result;
}
