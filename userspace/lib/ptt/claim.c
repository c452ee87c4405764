// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A lock on the device would come too late: merely opening a serial port raises
 * RTS and DTR. So the claim is a name among the abstract sockets, which needs
 * no folder that all users may write to, and ends with its process. Any user
 * may bind such a name, and one who could not open the line cannot be told for
 * sure from one who has it keyed. So every holder is respected, and named.
 */
#include "ptt/claim.h"

#include <arpa/inet.h>
#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/util.h"

#define RIGCTLD_MODEL 2
#define RIGCTLD_PORT "4532"
#define HANDOVER_MS 1500 /* for an owner that has just ended, and is still unkeying */
#define HANDOVER_STEP_US 50000

static bool is_this_machine(const char *host)
{
	struct in_addr address;

	if (inet_aton(host, &address))
		return !address.s_addr ||
		       ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
	return !*host || !strcasecmp(host, "localhost") || !strcmp(host, "[::1]") ||
	       !strcmp(host, "::1");
}

/* All spellings of the loopback address are one. */
static void name_server(char *name, size_t size, const char *address)
{
	const char *colon = strrchr(address, ':');
	bool has_port = colon && !strchr(colon, ']') && strcmp(address, "::1") != 0;
	char host[PTT_MAX_TEXT] = "";

	append(host, sizeof(host), "%.*s", has_port ? (int)(colon - address) : PTT_MAX_TEXT,
	       address);
	append(name, size, "%s:%s", is_this_machine(host) ? "localhost" : host,
	       has_port ? colon + 1 : RIGCTLD_PORT);
}

/*
 * By the device itself, whatever link names it. A serial port's or CM108's
 * lines cannot be had apart, and a GPIO chip's can.
 */
static struct sockaddr_un address_of(const struct ptt_method *method)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX, .sun_path = "\0faxboard-ptt/" };
	size_t size = sizeof(address.sun_path) - 1;
	char *name = address.sun_path + 1;
	struct stat status;

	if (!stat(method->device, &status) && S_ISCHR(status.st_mode))
		append(name, size, "device %jx", (uintmax_t)status.st_rdev);
	else if (method->kind != PTT_RIG)
		append(name, size, "%s", method->device);
	else if (method->device[0] || method->number == RIGCTLD_MODEL)
		name_server(name, size, method->device);
	else if (method->number > RIGCTLD_MODEL)
		append(name, size, "model %u", method->number);
	else /* Hamlib's dummy is a radio of our own */
		append(name, size, "dummy %d", gettid());

	if (method->kind == PTT_GPIO)
		append(name, size, " line %u", method->number);
	return address;
}

bool claim_same(const struct ptt_method *a, const struct ptt_method *b)
{
	struct sockaddr_un first = address_of(a), second = address_of(b);

	return !strcmp(first.sun_path + 1, second.sun_path + 1);
}

/* A keying process stands for its parent, unless that has died. */
static pid_t program_of(pid_t pid)
{
	char path[32] = "", line[128];
	bool is_child = false;
	pid_t parent = 0;
	FILE *file;

	append(path, sizeof(path), "/proc/%d/status", pid);
	file = fopen(path, "re");
	if (!file)
		return pid;
	while (fgets(line, sizeof(line), file)) {
		is_child |= !strcmp(line, "Name:\t" PTT_PROCESS_NAME "\n");
		if (is_child && !strncmp(line, "PPid:", strlen("PPid:")))
			parent = (pid_t)strtol(line + strlen("PPid:"), NULL, 10);
	}
	fclose(file);
	return parent > 1 ? parent : pid;
}

static void describe(struct claim_holder *holder, struct ucred owner)
{
	struct passwd user, *found = NULL;
	char *text = holder->text, room[1024];
	size_t size = sizeof(holder->text);

	*text = '\0';
	if (owner.uid == (uid_t)-1) {
		append(text, size, "a program that does not answer (root finds it with 'ss -xap')");
		return;
	}
	getpwuid_r(owner.uid, &user, room, sizeof(room), &found);
	if (owner.uid == geteuid())
		append(text, size, "another fxb");
	else if (found)
		append(text, size, "a program of user %.32s", found->pw_name);
	else
		append(text, size, "a program of user %u", owner.uid);
	if (owner.pid)
		append(text, size, " (process %d)", program_of(owner.pid));
}

bool claim_find(const struct ptt_method *method, struct claim_holder *holder)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	struct sockaddr_un address = address_of(method);
	struct ucred owner = { .uid = (uid_t)-1 };
	bool found = !connect(fd, (struct sockaddr *)&address, sizeof(address));

	if (found)
		getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &owner, &(socklen_t){ sizeof(owner) });
	else
		found = errno == EAGAIN;
	close(fd);
	describe(holder, owner);
	return found;
}

static int bind_patiently(int fd, const struct sockaddr_un *address)
{
	int64_t deadline_ms = monotonic_ms() + HANDOVER_MS;

	while (bind(fd, (const struct sockaddr *)address, sizeof(*address))) {
		if (errno != EADDRINUSE || monotonic_ms() > deadline_ms)
			return -1;
		usleep(HANDOVER_STEP_US);
	}
	return listen(fd, SOMAXCONN); /* only so that others can ask who we are */
}

int claim_take(const struct ptt_method *method, struct error *err)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct sockaddr_un address = address_of(method);
	struct claim_holder holder;

	if (fd < 0)
		return fail(err, "cannot claim the line: %m");
	if (!bind_patiently(fd, &address))
		return fd;

	close(fd);
	claim_find(method, &holder);
	return fail(err, "%s has this line; stop it, or only listen with --ptt none", holder.text);
}
