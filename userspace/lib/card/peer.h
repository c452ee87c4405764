/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who may share a sound card with whom. An abstract socket has no permissions of its own. */
#ifndef FXB_CARD_PEER_H
#define FXB_CARD_PEER_H

#include <stdbool.h>
#include <sys/types.h>

/* The group that may use /dev/faxboardN, or -1. It may block, so look it up beforehand. */
gid_t peer_radio_group(void);

/*
 * The program at the other end of @fd is root, or our user, or in our primary group, or in
 * @radio_group as we are.
 */
bool peer_may_attach(int fd, gid_t radio_group);

/* The same, as the program at the other end of @host_fd would judge it. */
bool peer_admits(int host_fd, int fd, gid_t radio_group);

/* As peer_may_attach(), or we are in its primary group. Being root makes us trust no more than that. */
bool peer_may_serve(int fd, gid_t radio_group);

/* 0 if it is hidden. */
pid_t peer_pid(int fd);
bool peer_is_stopped(int fd);

#endif
