/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Marks a function to be compiled for wider vectors too, where the processor may have them. */
#ifndef FXB_DSP_WIDE_H
#define FXB_DSP_WIDE_H

/* clang 14 gives other files no way to call such a function. */
#if defined(__x86_64__) && !defined(__clang__)
#define WIDE_WHERE_POSSIBLE __attribute__((target_clones("avx", "default"), flatten))
#else
#define WIDE_WHERE_POSSIBLE
#endif

#endif
