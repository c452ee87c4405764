/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The public header, with all that it declares exported. */
#ifndef FXB_API_PUBLIC_H
#define FXB_API_PUBLIC_H

#pragma GCC visibility push(default)
#include <faxboard.h>
#pragma GCC visibility pop

#endif
