// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From reset to main(). Everything but this file and clocks.c is copied to RAM
 * and runs there, where no cache miss can delay it.
 */
#include <hardware/structs/scb.h>

#include "rp2040/audio.h"
#include "rp2040/chip.h"
#include "rp2040/clocks.h"
#include "rp2040/system.h"
#include "rp2040/uart.h"
#include "rp2040/usb.h"

/* We are running from the first two, and clocks_start() sees to the PLLs. */
#define SPARED_BLOCKS                                                                          \
	(RESETS_RESET_IO_QSPI_BITS | RESETS_RESET_PADS_QSPI_BITS | RESETS_RESET_PLL_SYS_BITS | \
	 RESETS_RESET_PLL_USB_BITS | RESETS_RESET_SYSCFG_BITS)

/* From memory.ld. */
extern uint32_t stack_top[], ram_image[], ram_image_end[], bss_end[];
extern const uint32_t ram_image_in_flash[];

int main(void);
void reset_handler(void);

/*
 * The empty entries cannot be raised. If one were, its address would lack the
 * Thumb bit, and that is a hard fault.
 */
__attribute__((section(".vectors"), used)) static const struct {
	uint32_t *stack;
	void (*reset)(void);
	void (*nmi)(void);
	void (*hard_fault)(void);
	void (*other_exceptions[12])(void);
	void (*irq[NUM_IRQS])(void);
} vectors = {
	.stack = stack_top,
	.reset = reset_handler,
	.nmi = system_fault,
	.hard_fault = system_fault,
	.irq = {
		[PWM_IRQ_WRAP] = audio_interrupt,
		[USBCTRL_IRQ] = usb_interrupt,
		[UART0_IRQ] = uart_interrupt,
	},
};

void reset_handler(void)
{
	const uint32_t *from = ram_image_in_flash;
	volatile uint32_t *to = ram_image; /* or the loops become calls to a memcpy() in RAM */

	/* Whatever kind of reset this was, it now stops DMA and lets go of PTT. */
	hw_set_bits(&resets_hw->reset, RESETS_RESET_BITS & ~SPARED_BLOCKS);
	clocks_start();

	while (to != ram_image_end)
		*to++ = *from++;
	while (to != bss_end)
		*to++ = 0;
	scb_hw->vtor = (uintptr_t)&vectors;
	__asm__ volatile("dsb; isb" ::: "memory");

	main();
	system_fault();
}
