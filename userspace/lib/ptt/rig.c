// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keying by a radio's control port, and reading its dial, through Hamlib. The
 * library is loaded only here, since it would double every command's memory.
 */
#include <dlfcn.h>
#include <hamlib/rig.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "ptt/serial.h"

#define LIBRARY "libhamlib.so.4"
#define UNKEY_TRIES 5
#define UNKEY_PAUSE_US 50000
#define ASK_MS 1000 /* whether a radio is still keyed */
#define OPENING_WATCH_US 1000
#define HIGHEST_DIAL_HZ 1e12

#define UPPER_MODES (RIG_MODE_USB | RIG_MODE_PKTUSB)
#define LOWER_MODES (RIG_MODE_LSB | RIG_MODE_PKTLSB)
#define CARRIER_MODES                                                                   \
	(RIG_MODE_FM | RIG_MODE_FMN | RIG_MODE_WFM | RIG_MODE_PKTFM | RIG_MODE_PKTFMN | \
	 RIG_MODE_AM | RIG_MODE_AMN | RIG_MODE_PKTAM)

struct radio {
	struct ptt *ptt; /* its device is our own hold on a serial port */
	RIG *rig;
	bool failed; /* the last command did */
	bool tells_state;
	int low_lines;
	int keying_line; /* of that port, if Hamlib keys by one */
	bool keyed;
	int64_t asked_ms;
	atomic_bool opening;

	__typeof__(rig_set_debug) *set_debug;
	__typeof__(rig_init) *init;
	__typeof__(rig_token_lookup) *token_lookup;
	__typeof__(rig_set_conf) *set_conf;
	__typeof__(rig_open) *open;
	__typeof__(rig_set_ptt) *set_ptt;
	__typeof__(rig_get_ptt) *get_ptt;
	__typeof__(rig_get_freq) *get_freq;
	__typeof__(rig_get_mode) *get_mode;
	__typeof__(rig_strrmode) *strrmode;
	__typeof__(rig_cleanup) *cleanup;
};

static int explain(const struct radio *radio, int result, struct error *err)
{
	const hamlib_port_t *port = &radio->rig->state.rigport;

	if (result == -RIG_ENIMPL || result == -RIG_ENAVAIL)
		return fail(err, "Hamlib cannot %s",
			    radio->ptt->set ? "key this radio; use a PTT line" :
					      "read this radio's dial; give --dial");
	if (result == -RIG_ECONF)
		return fail(err, "Hamlib finds these options in conflict; try them with rigctl");
	if (radio->ptt->fd < 0)
		return fail(err, "Hamlib cannot open %s (its error %d); check that it is running",
			    port->pathname, -result);
	return fail(
		err,
		"the radio on %s does not answer at %d baud (Hamlib's error %d); check its power, model and speed%s",
		port->pathname, port->parm.serial.rate, -result,
		radio->low_lines & TIOCM_RTS ?
			"; if it needs RTS, and nothing keys on that, add ,serial_handshake=Hardware or ,rts_state=ON" :
			"");
}

/* Where a model has only one way, its data command may mean something else: a TS-2000's other band. */
static int key(struct radio *radio, struct error *err)
{
	bool has_both = radio->rig->state.pttport.type.ptt == RIG_PTT_RIG_MICDATA;
	ptt_t input = radio->ptt->method.microphone ? RIG_PTT_ON_MIC : RIG_PTT_ON_DATA;
	int result = radio->set_ptt(radio->rig, RIG_VFO_CURR, has_both ? input : RIG_PTT_ON);

	if (!result)
		return 0;

	/* A stalled server may yet obey, after we have given up on it and left. */
	radio->set_ptt(radio->rig, RIG_VFO_CURR, RIG_PTT_OFF);
	return explain(radio, result, err);
}

static bool is_silence(int result)
{
	return result == -RIG_ETIMEOUT || result == -RIG_EIO;
}

/* Some radios do not answer this command, and RF may garble it or the answer, so they are asked. */
static int unkey(struct radio *radio, struct error *err)
{
	ptt_t state = RIG_PTT_OFF;

	for (int i = 0; i < UNKEY_TRIES; i++) {
		int result = radio->set_ptt(radio->rig, RIG_VFO_CURR, RIG_PTT_OFF);

		if (result)
			return explain(radio, result, err);
		state = RIG_PTT_OFF;
		result = radio->get_ptt(radio->rig, RIG_VFO_CURR, &state);
		if (is_silence(result))
			return explain(radio, result, err);
		if (result ? result == -RIG_ENIMPL || result == -RIG_ENAVAIL : state == RIG_PTT_OFF)
			return 0;
		usleep(UNKEY_PAUSE_US);
	}
	if (state == RIG_PTT_OFF)
		return 0; /* it never answers clearly, and has been told often enough */
	return fail(err, "the radio says that it is still transmitting; see what else keys it");
}

static int move(struct ptt *ptt, bool on, struct error *err)
{
	struct radio *radio = ptt->radio;

	radio->failed = on ? key(radio, err) : unkey(radio, err);
	radio->keyed = on && !radio->failed;
	radio->asked_ms = monotonic_ms();
	ptt->unproven_ms = radio->keyed ? radio->asked_ms : 0;
	return radio->failed ? -1 : 0;
}

/* Hamlib misreads some radios' state, so "unkeyed" is believed only of one that has said "keyed". */
static void ask_while_keyed(struct radio *radio)
{
	int64_t now_ms = monotonic_ms();
	ptt_t state = RIG_PTT_OFF;
	int result;

	if (!radio->keyed || now_ms - radio->asked_ms < ASK_MS)
		return;
	result = radio->get_ptt(radio->rig, RIG_VFO_CURR, &state);
	radio->failed = is_silence(result) || (!result && !state && radio->tells_state);
	radio->tells_state |= !result && state;
	if (!radio->failed)
		radio->ptt->unproven_ms = now_ms;
	radio->asked_ms = monotonic_ms();
}

/* A serial port stays open while its radio is off, since each opening blips RTS. */
static enum ptt_health check(struct ptt *ptt)
{
	struct radio *radio = ptt->radio;
	enum ptt_health health;

	ask_while_keyed(radio);
	if (ptt->fd < 0)
		return radio->failed || ptt_hung_up(radio->rig->state.rigport.fd) ? PTT_GONE :
										    PTT_WELL;
	if (serial_check(ptt->fd, radio->low_lines, 0) == PTT_GONE)
		return PTT_GONE;
	health = serial_check(ptt->fd, radio->keying_line, radio->keyed ? radio->keying_line : 0);
	return health == PTT_WELL && radio->failed ? PTT_FAILED : health;
}

static void release(struct ptt *ptt)
{
	if (ptt->radio->rig)
		ptt->radio->cleanup(ptt->radio->rig);
	free(ptt->radio);
}

#define BIND(name) (*(void **)&radio->name = dlsym(library, "rig_" #name))

static int load(struct radio *radio, rig_model_t model, struct error *err)
{
	void *library = dlopen(LIBRARY, RTLD_NOW);

	if (!library || !BIND(set_debug) || !BIND(init) || !BIND(token_lookup) || !BIND(set_conf) ||
	    !BIND(open) || !BIND(set_ptt) || !BIND(get_ptt) || !BIND(get_freq) || !BIND(get_mode) ||
	    !BIND(strrmode) || !BIND(cleanup))
		return fail(err, "this needs Hamlib; install libhamlib4 (%s)", dlerror());

	radio->set_debug(RIG_DEBUG_NONE);
	radio->rig = radio->init(model);
	if (!radio->rig)
		return fail_usage(err, "Hamlib has no model %u; 'rigctl --list' shows them", model);
	return 0;
}

static bool set_option(struct radio *radio, const char *name, const char *value)
{
	long token = radio->token_lookup(radio->rig, name);

	return token != RIG_CONF_END && !radio->set_conf(radio->rig, token, value);
}

static int configure(struct radio *radio, const struct ptt_method *method, struct error *err)
{
	if (method->device[0])
		set_option(radio, "rig_pathname", method->device);
	if (method->number == RIG_MODEL_DUMMY)
		set_option(radio, "ptt_type", "RIG");
	if (radio->rig->caps->serial_handshake == RIG_HANDSHAKE_HARDWARE)
		set_option(radio, "serial_handshake", "None");
	set_option(radio, "cache_timeout", "0");

	for (unsigned int i = 0; i < method->option_count; i++) {
		const struct ptt_option *option = &method->option[i];

		/* @BAUD is harmless on a port that has no speed. */
		if (!set_option(radio, option->name, option->value) &&
		    strcmp(option->name, "serial_speed") != 0)
			return fail_usage(
				err,
				"Hamlib does not take %s=%s; 'rigctl -m %u -L' lists its options",
				option->name, option->value, method->number);
	}
	return 0;
}

static void keep_low(struct radio *radio, int line, const char *option,
		     enum serial_control_state_e state, ptt_type_t keying_by_it)
{
	const struct rig_state *rig = &radio->rig->state;
	bool same_port =
		!rig->pttport.pathname[0] || !strcmp(rig->pttport.pathname, rig->rigport.pathname);

	if (same_port && rig->pttport.type.ptt == keying_by_it) {
		radio->keying_line = line;
	} else if (state != RIG_SIGNAL_ON) {
		set_option(radio, option, "OFF");
		radio->low_lines |= line;
	}
}

/* Many interfaces wire RTS and DTR to PTT and the CW key. A virtual port has neither. */
static int hold_serial_port(struct radio *radio, struct error *err)
{
	const hamlib_port_t *port = &radio->rig->state.rigport;
	bool is_address = strchr(port->pathname, ':') && !strchr(port->pathname, '/');

	if (port->type.rig != RIG_PORT_SERIAL || is_address)
		return 0;
	if (ptt_open_device(radio->ptt, port->pathname, err))
		return -1;
	if (!isatty(radio->ptt->fd))
		return fail(err, "%s is not a serial port", port->pathname);
	if (!serial_rest(radio->ptt->fd, 0))
		return 0;

	keep_low(radio, TIOCM_DTR, "dtr_state", port->parm.serial.dtr_state, RIG_PTT_SERIAL_DTR);
	if (port->parm.serial.handshake != RIG_HANDSHAKE_HARDWARE)
		keep_low(radio, TIOCM_RTS, "rts_state", port->parm.serial.rts_state,
			 RIG_PTT_SERIAL_RTS);
	return 0;
}

static void *watch_opening(void *context)
{
	struct radio *radio = context;

	while (radio->opening) {
		serial_check(radio->ptt->fd, radio->low_lines | radio->keying_line, 0);
		usleep(OPENING_WATCH_US);
	}
	return NULL;
}

/* Hamlib opens the port again, which raises both lines, and sleeps before it lowers them. */
static int open_watched(struct radio *radio)
{
	pthread_t watcher;
	bool watched;
	int result;

	radio->opening = true;
	watched = radio->ptt->fd >= 0 && !pthread_create(&watcher, NULL, watch_opening, radio);
	result = radio->open(radio->rig);
	radio->opening = false;
	if (watched)
		pthread_join(watcher, NULL);
	return result;
}

static int open_radio(struct ptt *ptt, struct error *err)
{
	struct radio *radio = calloc(1, sizeof(*radio));
	int result;

	if (!radio)
		return fail_memory(err);
	radio->ptt = ptt;
	ptt->radio = radio;
	ptt->check = check;
	ptt->release = release;
	if (load(radio, ptt->method.number, err) || configure(radio, &ptt->method, err))
		return -1;
	/* Or Hamlib would open the keying line too, and move it. */
	if (!ptt->set)
		set_option(radio, "ptt_type", "None");
	if (hold_serial_port(radio, err))
		return -1;
	result = open_watched(radio);
	return result ? explain(radio, result, err) : 0;
}

int ptt_open_rig(struct ptt *ptt, struct error *err)
{
	ptt->set = move;
	return open_radio(ptt, err) ? -1 : unkey(ptt->radio, err);
}

int ptt_open_rig_to_read(struct ptt *ptt, struct error *err)
{
	return open_radio(ptt, err);
}

bool ptt_is_shared_rig(const struct ptt_method *method)
{
	return method->number == RIG_MODEL_NETRIGCTL || method->number == RIG_MODEL_DUMMY;
}

/* In CW and RTTY the dial is offset by a pitch, and to a side, that differ from radio to radio. */
int ptt_read_dial(struct ptt *ptt, struct vfo *dial, struct error *err)
{
	struct radio *radio = ptt->radio;
	rmode_t mode = RIG_MODE_NONE;
	pbwidth_t width;
	freq_t hz = 0;
	int result = radio->get_freq(radio->rig, RIG_VFO_CURR, &hz);

	if (!result)
		result = radio->get_mode(radio->rig, RIG_VFO_CURR, &mode, &width);
	if (result)
		return explain(radio, result, err);
	if (!(hz > 0 && hz < HIGHEST_DIAL_HZ))
		return fail(err, "the radio gives no frequency");

	*dial = (struct vfo){ hz, SIDEBAND_UPPER };
	if (mode & LOWER_MODES) {
		dial->sideband = SIDEBAND_LOWER;
	} else if (mode & CARRIER_MODES) {
		dial->sideband = SIDEBAND_BOTH;
	} else if (!(mode & UPPER_MODES)) {
		dial->hz = 0;
		fail(err, "the radio is in %s; true frequencies need USB, LSB, FM or AM",
		     mode ? radio->strrmode(mode) : "an unknown mode");
	}
	return 0;
}
