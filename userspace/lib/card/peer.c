// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/peer.h"

#include <grp.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"

#define MAX_GROUPS 1024 /* a user with more is known by the primary one alone */

gid_t peer_radio_group(void)
{
	struct group group, *found = NULL;
	char text[16384];

	getgrnam_r("dialout", &group, text, sizeof(text), &found);
	return found ? found->gr_gid : (gid_t)-1;
}

static struct ucred credentials(int fd)
{
	struct ucred peer = { 0, (uid_t)-1, (gid_t)-1 };

	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){ sizeof(peer) });
	return peer;
}

static bool peer_is_in(int fd, gid_t group)
{
	gid_t groups[MAX_GROUPS];
	socklen_t size = sizeof(groups);

	if (getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, groups, &size))
		size = 0;
	for (size_t i = 0; i < size / sizeof(groups[0]); i++)
		if (groups[i] == group)
			return true;
	return group != (gid_t)-1 && credentials(fd).gid == group;
}

static bool we_are_in(gid_t group)
{
	return getegid() == group || group_member(group);
}

static bool admits(struct ucred host, bool host_has_radios, int fd, gid_t radio_group)
{
	uid_t user = credentials(fd).uid;

	return !user || user == host.uid || peer_is_in(fd, host.gid) ||
	       (peer_is_in(fd, radio_group) && (!host.uid || host_has_radios));
}

bool peer_may_attach(int fd, gid_t radio_group)
{
	struct ucred us = { .uid = geteuid(), .gid = getegid() };

	return admits(us, we_are_in(radio_group), fd, radio_group);
}

bool peer_admits(int host_fd, int fd, gid_t radio_group)
{
	return admits(credentials(host_fd), peer_is_in(host_fd, radio_group), fd, radio_group);
}

bool peer_may_serve(int fd, gid_t radio_group)
{
	return peer_may_attach(fd, radio_group) || we_are_in(credentials(fd).gid);
}

pid_t peer_pid(int fd)
{
	return credentials(fd).pid;
}

bool peer_is_stopped(int fd)
{
	char path[32] = "", line[128];
	bool stopped = false;
	FILE *file;

	append(path, sizeof(path), "/proc/%d/status", peer_pid(fd));
	file = fopen(path, "re");
	if (!file)
		return false;
	while (fgets(line, sizeof(line), file))
		stopped |= !strcmp(line, "State:\tT (stopped)\n");
	fclose(file);
	return stopped;
}
