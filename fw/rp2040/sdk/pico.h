/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Of the Pico SDK we use only the register definitions and boot2. This stands
 * in for the header through which they would pull in the rest.
 */
#ifndef FXB_RP2040_SDK_PICO_H
#define FXB_RP2040_SDK_PICO_H

#define PICO_RP2040 1

#include "hardware/platform_defs.h"

#ifndef __ASSEMBLER__
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define static_assert _Static_assert
#define typeof __typeof__
#define __force_inline inline __attribute__((always_inline))
#define valid_params_if(group, condition) ((void)0)
#endif

#endif
