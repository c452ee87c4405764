// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A name is expanded as ALSA would, and followed through the plugins that leave
 * the channels as they are. Hardware is then known by its card's id, and anything
 * else by a hash of its definition and of what steers a sound server.
 */
#include "io/device_id.h"

#include <alsa/asoundlib.h>

#include "base/util.h"

#define MAX_DEPTH 16

static const char *text_at(snd_config_t *node, const char *key)
{
	const char *text;

	return snd_config_search(node, key, &node) || snd_config_get_string(node, &text) ? "" :
											   text;
}

/* ALSA takes a number or a string for most keys. */
static void value_at(snd_config_t *node, const char *key, char *value, size_t size)
{
	char *text;

	if (!snd_config_search(node, key, &node) && !snd_config_get_ascii(node, &text)) {
		snprintf(value, size, "%s", text);
		free(text);
	}
}

static bool is_among(const char *word, const char *const *words)
{
	while (*words && strcmp(word, *words) != 0)
		words++;
	return *words;
}

/* The id outlasts a replug, as the number may not. ALSA gives it only to who may open the card. */
static void name_hardware(struct device_id *id, snd_config_t *node)
{
	char card[32] = "0", device[8] = "0", subdevice[8] = "0", path[64] = "";
	FILE *file;

	value_at(node, "card", card, sizeof(card));
	value_at(node, "device", device, sizeof(device));
	value_at(node, "subdevice", subdevice, sizeof(subdevice));
	append(path, sizeof(path), "/proc/asound/card%s/id", card);
	file = fopen(path, "re");
	if (file) {
		if (fgets(card, sizeof(card), file))
			card[strcspn(card, "\n")] = '\0';
		fclose(file);
	}
	append(id->text, sizeof(id->text), "hw:%s,%s,%s", card, device,
	       *subdevice == '-' ? "0" : subdevice);
}

/* FNV-1a, with the NUL. */
static void hash_text(uint64_t *hash, const char *text)
{
	do
		*hash = (*hash ^ (uint8_t)*text) * 0x100000001b3;
	while (*text++);
}

static void hash_node(uint64_t *hash, snd_config_t *node, int depth)
{
	static const char *const idle[] = { "hint", "comment", "fallback", NULL };
	snd_config_iterator_t at, next;

	snd_config_for_each(at, next, node)
	{
		snd_config_t *child = snd_config_iterator_entry(at);
		const char *key;
		char *value;

		if (snd_config_get_id(child, &key) || is_among(key, idle))
			continue;
		if (snd_config_get_type(child) == SND_CONFIG_TYPE_COMPOUND && depth < MAX_DEPTH) {
			hash_text(hash, key);
			hash_node(hash, child, depth + 1);
		} else if (!snd_config_get_ascii(child, &value)) {
			if (*value) {
				hash_text(hash, key);
				hash_text(hash, value);
			}
			free(value);
		}
	}
}

static void name_plugin(struct device_id *id, snd_config_t *node, bool capture)
{
	static const char *const servers[] = { "pulse", "pipewire", "jack", NULL };
	const char *const steering[] = { "PULSE_SERVER", capture ? "PULSE_SOURCE" : "PULSE_SINK",
					 "PIPEWIRE_REMOTE", "PIPEWIRE_NODE" };
	uint64_t hash = 0xcbf29ce484222325;

	hash_node(&hash, node, 0);
	for (size_t i = 0; i < ARRAY_SIZE(steering); i++) {
		const char *value = getenv(steering[i]);

		hash_text(&hash, value ? value : "");
	}
	append(id->text, sizeof(id->text), "%016jx", (uintmax_t)hash);

	/* Each user has a server of their own. */
	if (is_among(text_at(node, "type"), servers) && !getenv("PULSE_SERVER"))
		append(id->text, sizeof(id->text), " of %u", geteuid());
}

static snd_config_t *slave_of(snd_config_t *node, bool capture)
{
	static const char *const plain[] = { "plug", "empty", "softvol", "dsnoop", "dmix", NULL };
	const char *type = text_at(node, "type"), *key = "slave.pcm";
	snd_config_t *found;

	if (!strcmp(type, "asym"))
		key = capture ? "capture.pcm" : "playback.pcm";
	else if (!is_among(type, plain) || !snd_config_search(node, "ttable", &found) ||
		 !snd_config_search(node, "bindings", &found))
		return NULL;
	return snd_config_search(node, key, &found) ? NULL : found;
}

/* Returns the definition that holds *@node, for the caller to delete, or NULL. */
static snd_config_t *resolve(snd_config_t *top, const char *name, bool capture, snd_config_t **node)
{
	snd_config_t *held = NULL, *next;

	for (int depth = 0;
	     depth < MAX_DEPTH && snd_config_search_definition(top, "pcm", name, &next) >= 0;
	     depth++) {
		if (held)
			snd_config_delete(held);
		for (held = next; next; next = slave_of(next, capture))
			*node = next;
		if (snd_config_get_type(*node) == SND_CONFIG_TYPE_COMPOUND)
			return held;
		if (snd_config_get_string(*node, &name))
			break;
	}
	if (held)
		snd_config_delete(held);
	return NULL;
}

/* Opening the device gives the better message. */
static void keep_quiet(const char *file, int line, const char *function, int error,
		       const char *format, va_list ap)
{
	(void)file, (void)line, (void)function, (void)error, (void)format, (void)ap;
}

struct device_id device_identify(const char *name, bool capture)
{
	snd_local_error_handler_t before = snd_lib_error_set_local(keep_quiet);
	snd_config_t *top = NULL, *node = NULL;
	snd_config_t *held =
		snd_config_update_ref(&top) < 0 ? NULL : resolve(top, name, capture, &node);
	struct device_id id = { "" };

	if (!held)
		append(id.text, sizeof(id.text), "unknown %s", name);
	else if (!strcmp(text_at(node, "type"), "hw"))
		name_hardware(&id, node);
	else if (strcmp(text_at(node, "type"), "null") != 0)
		name_plugin(&id, node, capture);

	if (held)
		snd_config_delete(held);
	if (top)
		snd_config_unref(top);
	snd_lib_error_set_local(before);
	return id;
}
