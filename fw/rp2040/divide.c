// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Cortex-M0+ cannot divide, so the compiler calls these. They use the
 * chip's divider, which is several times faster than libgcc's loop. Its state
 * is not saved: an interrupt handler must not divide.
 */
#include "rp2040/chip.h"

/* The run-time ABI wants the remainder in r1: the high half. */
uint64_t __aeabi_uidivmod(uint32_t dividend, uint32_t divisor);
uint64_t __aeabi_idivmod(int32_t dividend, int32_t divisor);
uint64_t __aeabi_uidiv(uint32_t, uint32_t) __attribute__((alias("__aeabi_uidivmod")));
uint64_t __aeabi_idiv(int32_t, int32_t) __attribute__((alias("__aeabi_idivmod")));

static inline uint64_t result(void)
{
	uint64_t remainder;

	wait_eight_cycles();
	remainder = sio_hw->div_remainder;
	return remainder << 32 | sio_hw->div_quotient;
}

uint64_t __aeabi_uidivmod(uint32_t dividend, uint32_t divisor)
{
	sio_hw->div_udividend = dividend;
	sio_hw->div_udivisor = divisor;
	return result();
}

uint64_t __aeabi_idivmod(int32_t dividend, int32_t divisor)
{
	sio_hw->div_sdividend = dividend;
	sio_hw->div_sdivisor = divisor;
	return result();
}
