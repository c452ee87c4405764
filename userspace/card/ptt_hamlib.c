// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keying through Hamlib: a radio's control port, or a CM108's GPIO pin. The
 * library is loaded only here, since it would double every command's memory.
 */
#include "card/ptt.h"

#include <dlfcn.h>
#include <hamlib/rig.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define LIBRARY "libhamlib.so.4"
#define CM108_DEFAULT_PIN 3
#define CM108_PINS 8

struct hamlib {
	struct ptt ptt;
	RIG *rig;

	__typeof__(rig_set_debug) *set_debug;
	__typeof__(rig_init) *init;
	__typeof__(rig_token_lookup) *token_lookup;
	__typeof__(rig_set_conf) *set_conf;
	__typeof__(rig_open) *open;
	__typeof__(rig_set_ptt) *set_ptt;
	__typeof__(rig_cleanup) *cleanup;
};

static int hamlib_set(struct ptt *ptt, bool on, struct error *err)
{
	struct hamlib *hamlib = container_of(ptt, struct hamlib, ptt);
	int result = hamlib->set_ptt(hamlib->rig, RIG_VFO_CURR, on ? RIG_PTT_ON : RIG_PTT_OFF);

	return result ? fail(err, "Hamlib cannot key this radio (its error %d); try it with rigctl",
			     -result) :
			0;
}

static void hamlib_close(struct ptt *ptt)
{
	struct hamlib *hamlib = container_of(ptt, struct hamlib, ptt);

	hamlib->cleanup(hamlib->rig);
	free(hamlib);
}

#define BIND(name) (*(void **)&bound.name = dlsym(library, "rig_" #name))

static struct hamlib *hamlib_create(rig_model_t model, struct error *err)
{
	void *library = dlopen(LIBRARY, RTLD_NOW);
	struct hamlib bound = { .ptt = { hamlib_set, hamlib_close } };

	if (!library || !BIND(set_debug) || !BIND(init) || !BIND(token_lookup) || !BIND(set_conf) ||
	    !BIND(open) || !BIND(set_ptt) || !BIND(cleanup)) {
		fail(err, "this needs Hamlib; install libhamlib4 (%s)", dlerror());
		return NULL;
	}

	bound.set_debug(RIG_DEBUG_NONE);
	bound.rig = bound.init(model);
	if (!bound.rig) {
		fail_usage(err, "Hamlib has no model %u; 'rigctl --list' shows them", model);
		return NULL;
	}
	return memcpy(xcalloc(1, sizeof(bound)), &bound, sizeof(bound));
}

static void configure(struct hamlib *hamlib, const char *name, const char *value)
{
	hamlib->set_conf(hamlib->rig, hamlib->token_lookup(hamlib->rig, name), value);
}

static struct ptt *start(struct hamlib *hamlib, const char *port, struct error *err)
{
	int result = hamlib->open(hamlib->rig);

	if (result)
		fail(err,
		     "Hamlib cannot open %s (its error %d); check the name, the cable and your permission",
		     port, -result);
	if (result || hamlib_set(&hamlib->ptt, false, err)) {
		hamlib_close(&hamlib->ptt);
		return NULL;
	}
	return &hamlib->ptt;
}

/* Ends a string at @mark, and returns what followed it, or NULL. */
static char *cut(char *mark)
{
	if (!mark)
		return NULL;
	*mark = '\0';
	return mark + 1;
}

struct ptt *ptt_open_cm108(char *target, bool inverted, struct error *err)
{
	const char *pin_text = cut(strrchr(target, ':'));
	double pin = CM108_DEFAULT_PIN;
	struct hamlib *hamlib;
	char bit[16];

	if (inverted || (pin_text && !parse_number(pin_text, &pin)) || pin < 1 ||
	    pin > CM108_PINS) {
		fail_usage(err,
			   "expected cm108:/dev/hidrawN, with :PIN from 1 to %d if it is not %d",
			   CM108_PINS, CM108_DEFAULT_PIN);
		return NULL;
	}
	hamlib = hamlib_create(RIG_MODEL_DUMMY, err);
	if (!hamlib)
		return NULL;

	snprintf(bit, sizeof(bit), "%d", (int)pin - 1);
	configure(hamlib, "ptt_type", "CM108");
	configure(hamlib, "ptt_pathname", target);
	configure(hamlib, "ptt_bitnum", bit);
	return start(hamlib, target, err);
}

struct ptt *ptt_open_rig(char *target, bool inverted, struct error *err)
{
	const char *baud = cut(strrchr(target, '@')), *port = cut(strchr(target, ':'));
	struct hamlib *hamlib;
	double model;

	if (inverted || !parse_number(target, &model) || model < 1 || model > INT32_MAX) {
		fail_usage(err,
			   "expected a Hamlib model and port, as in rig:3073:/dev/ttyUSB0@19200");
		return NULL;
	}
	hamlib = hamlib_create((rig_model_t)model, err);
	if (!hamlib)
		return NULL;

	if (port)
		configure(hamlib, "rig_pathname", port);
	if (baud)
		configure(hamlib, "serial_speed", baud);
	if (hamlib->rig->caps->ptt_type == RIG_PTT_NONE && model == RIG_MODEL_DUMMY)
		configure(hamlib, "ptt_type", "RIG");

	/* Many interfaces wire these to PTT and the CW key. */
	configure(hamlib, "dtr_state", "OFF");
	if (hamlib->rig->caps->serial_handshake != RIG_HANDSHAKE_HARDWARE)
		configure(hamlib, "rts_state", "OFF");
	return start(hamlib, port ? port : "the radio", err);
}
