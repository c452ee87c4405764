// SPDX-License-Identifier: GPL-2.0-or-later
/* The clock tree. This file runs from flash, before the rest is in RAM. */
#include "rp2040/clocks.h"

#include <hardware/structs/clocks.h>
#include <hardware/structs/pll.h>
#include <hardware/structs/watchdog.h>
#include <hardware/structs/xosc.h>

#include "rp2040/chip.h"

#define CRYSTAL_HZ 12000000
#define CRYSTAL_START_MS 6
#define UNDIVIDED BIT(CLOCKS_CLK_SYS_DIV_INT_LSB)

/* The VCO must run between 750 and 1600 MHz. */
#define SYSTEM_VCO_HZ 1248000000
#define USB_VCO_HZ 1200000000
#define USB_HZ 48000000
#define FIRST_DIVIDER 5

static_assert(SYSTEM_VCO_HZ % CRYSTAL_HZ == 0 && SYSTEM_VCO_HZ % (FIRST_DIVIDER * SYSTEM_HZ) == 0,
	      "the PLL cannot make SYSTEM_HZ");

/* It may be running already: the watchdog does not reset it. */
static void start_crystal(void)
{
	xosc_hw->startup = CRYSTAL_HZ / 1000 * CRYSTAL_START_MS / 256;
	xosc_hw->ctrl = (XOSC_CTRL_ENABLE_VALUE_ENABLE << XOSC_CTRL_ENABLE_LSB) |
			XOSC_CTRL_FREQ_RANGE_VALUE_1_15MHZ;
	while (!(xosc_hw->status & XOSC_STATUS_STABLE_BITS))
		;
}

static void start_pll(pll_hw_t *pll, uint32_t multiplier, uint32_t second_divider)
{
	pll->cs = 1 << PLL_CS_REFDIV_LSB;
	pll->fbdiv_int = multiplier;
	hw_clear_bits(&pll->pwr, PLL_PWR_PD_BITS | PLL_PWR_VCOPD_BITS);
	while (!(pll->cs & PLL_CS_LOCK_BITS))
		;
	pll->prim = (FIRST_DIVIDER << PLL_PRIM_POSTDIV1_LSB) |
		    (second_divider << PLL_PRIM_POSTDIV2_LSB);
	hw_clear_bits(&pll->pwr, PLL_PWR_POSTDIVPD_BITS);
}

/* For the two clocks with a glitchless multiplexer, which takes time to switch. */
static void select_source(clock_hw_t *clock, uint32_t field, uint32_t source)
{
	hw_write_masked(&clock->ctrl, source, field);
	while (clock->selected != BIT(source))
		;
}

/* The others were stopped long before, so their source may change. */
static void start_clock(clock_hw_t *clock, uint32_t source)
{
	clock->ctrl = source << CLOCKS_CLK_USB_CTRL_AUXSRC_LSB;
	hw_set_bits(&clock->ctrl, CLOCKS_CLK_USB_CTRL_ENABLE_BITS);
}

void clocks_start(void)
{
	clock_hw_t *clk = clocks_hw->clk;

	/* A debugger's reset leaves the tree running: get off the PLLs before resetting them. */
	clocks_hw->resus.ctrl = 0;
	hw_clear_bits(&clk[clk_peri].ctrl, CLOCKS_CLK_PERI_CTRL_ENABLE_BITS);
	hw_clear_bits(&clk[clk_usb].ctrl, CLOCKS_CLK_USB_CTRL_ENABLE_BITS);
	hw_clear_bits(&clk[clk_adc].ctrl, CLOCKS_CLK_ADC_CTRL_ENABLE_BITS);
	start_crystal();
	select_source(&clk[clk_sys], CLOCKS_CLK_SYS_CTRL_SRC_BITS,
		      CLOCKS_CLK_SYS_CTRL_SRC_VALUE_CLK_REF);
	select_source(&clk[clk_ref], CLOCKS_CLK_REF_CTRL_SRC_BITS,
		      CLOCKS_CLK_REF_CTRL_SRC_VALUE_XOSC_CLKSRC);
	clk[clk_ref].div = UNDIVIDED;
	clk[clk_sys].div = UNDIVIDED;
	clk[clk_usb].div = UNDIVIDED;
	clk[clk_adc].div = UNDIVIDED;

	restart_blocks(RESETS_RESET_PLL_SYS_BITS | RESETS_RESET_PLL_USB_BITS);
	start_pll(pll_sys_hw, SYSTEM_VCO_HZ / CRYSTAL_HZ,
		  SYSTEM_VCO_HZ / FIRST_DIVIDER / SYSTEM_HZ);
	start_pll(pll_usb_hw, USB_VCO_HZ / CRYSTAL_HZ, USB_VCO_HZ / FIRST_DIVIDER / USB_HZ);

	clk[clk_sys].ctrl = CLOCKS_CLK_SYS_CTRL_AUXSRC_VALUE_CLKSRC_PLL_SYS
			    << CLOCKS_CLK_SYS_CTRL_AUXSRC_LSB;
	select_source(&clk[clk_sys], CLOCKS_CLK_SYS_CTRL_SRC_BITS,
		      CLOCKS_CLK_SYS_CTRL_SRC_VALUE_CLKSRC_CLK_SYS_AUX);
	start_clock(&clk[clk_peri], CLOCKS_CLK_PERI_CTRL_AUXSRC_VALUE_CLK_SYS);
	start_clock(&clk[clk_usb], CLOCKS_CLK_USB_CTRL_AUXSRC_VALUE_CLKSRC_PLL_USB);
	start_clock(&clk[clk_adc], CLOCKS_CLK_ADC_CTRL_AUXSRC_VALUE_CLKSRC_PLL_USB);

	/* The timer counts this tick too. */
	watchdog_hw->tick = WATCHDOG_TICK_ENABLE_BITS | CRYSTAL_HZ / 1000000;
}
