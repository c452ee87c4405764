// SPDX-License-Identifier: GPL-2.0-or-later
/* On a tree laid out as sysfs lays out USB sound cards. */
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "program/alloc.h"
#include "ptt/hidraw.h"
#include "unit/unit.h"

static char sysfs[] = "/tmp/fxb-sysfs-XXXXXX";

static void make_folders(char *path)
{
	for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0700);
		*slash = '/';
	}
}

/* Both are from the top of the tree. */
static void add_device(char *name, char *parent)
{
	char *target = xasprintf("%s/%s/", sysfs, parent), *link = xasprintf("%s/device", name);

	make_folders(target);
	make_folders(link);
	ck_assert_int_eq(symlink(target, link), 0);
	free(target);
	free(link);
	free(parent);
	free(name);
}

static void add_hidraw(int number, int port, const char *id)
{
	add_device(xasprintf("class/hidraw/hidraw%d", number),
		   xasprintf("devices/1-%d/1-%d:1.3/0003:%s.000%d", port, port, id, number));
}

static void add_card(int number, int port, const char *name)
{
	char *path = xasprintf("class/sound/card%d/id", number);
	FILE *file;

	add_device(xasprintf("class/sound/card%d", number),
		   xasprintf("devices/1-%d/1-%d:1.0", port, port));
	file = fopen(path, "we");
	fprintf(file, "%s\n", name);
	fclose(file);
	free(path);
}

/* A keyboard, a card with no HID, a headset, and a CM108AH. */
static void setup(void)
{
	ck_assert(mkdtemp(sysfs) && !chdir(sysfs));
	add_hidraw(0, 1, "046D:C31C");
	add_card(0, 2, "PCH");
	add_card(1, 3, "Headset");
	add_hidraw(2, 3, "046D:0A44");
	add_card(2, 4, "Device");
	add_hidraw(1, 4, "0D8C:0139");
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	(void)status, (void)kind, (void)place;
	return remove(path);
}

static void teardown(void)
{
	nftw(sysfs, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

/* The device, or the error. */
static const char *find(const char *sound_device)
{
	static char path[128];
	static struct error err;

	return hidraw_find(sysfs, sound_device, path, sizeof(path), &err) ? err.text : path;
}

START_TEST(a_card_is_found_by_any_of_its_names)
{
	ck_assert_str_eq(find("hw:2"), "/dev/hidraw1");
	ck_assert_str_eq(find("plughw:2,0"), "/dev/hidraw1");
	ck_assert_str_eq(find("plughw:Device"), "/dev/hidraw1");
	ck_assert_str_eq(find("dmix:DEV=0,CARD=Device"), "/dev/hidraw1");
	ck_assert_str_eq(find("hw:1"), "/dev/hidraw2");
}
END_TEST

START_TEST(another_cards_pin_is_never_taken)
{
	ck_assert_ptr_nonnull(strstr(find("hw:0"), "sound card 0 has no hidraw device"));
}
END_TEST

START_TEST(behind_a_server_only_a_lone_interface_is_taken)
{
	ck_assert_str_eq(find("pulse"), "/dev/hidraw1");
	ck_assert_str_eq(find("default"), "/dev/hidraw1");

	add_card(3, 5, "AllInOneCable");
	add_hidraw(3, 5, "1209:7388");
	ck_assert_ptr_nonnull(strstr(find("pulse"), "could be /dev/hidraw1 or /dev/hidraw3"));
	ck_assert_str_eq(find("hw:AllInOneCable"), "/dev/hidraw3");
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, setup, teardown);
	tcase_add_test(tests, a_card_is_found_by_any_of_its_names);
	tcase_add_test(tests, another_cards_pin_is_never_taken);
	tcase_add_test(tests, behind_a_server_only_a_lone_interface_is_taken);
}
