/* SPDX-License-Identifier: GPL-2.0-or-later */
ENTRY(reset_handler)

MEMORY {
	FLASH (rx) : ORIGIN = 0x10000000, LENGTH = 2M
	RAM (rwx) : ORIGIN = 0x20000000, LENGTH = 264K
}

SECTIONS {
	/* The boot ROM runs this if its last word, which pack.js fills in, is its CRC. */
	.boot2 : {
		KEEP(*boot2.o(.text))
		. = 252;
		LONG(0)
	} >FLASH

	/* Lowest, so that an overflow faults instead of overwriting something. */
	.stack (NOLOAD) : {
		. += 8K;
		stack_top = .;
	} >RAM

	/* boot2 expects the vectors right after itself. */
	.image : ALIGN(256) {
		ram_image = .;
		KEEP(*(.vectors))
		EXCLUDE_FILE(*rp2040/startup.o *rp2040/clocks.o) *(.text .text.* .rodata .rodata.*)
		*(.data .data.*)
		. = ALIGN(8);
		ram_image_end = .;
	} >RAM AT>FLASH
	ram_image_in_flash = LOADADDR(.image);

	.startup : {
		*(.text .text.* .rodata .rodata.*)
	} >FLASH

	.bss (NOLOAD) : {
		*(.bss .bss.* COMMON)
		. = ALIGN(4);
		bss_end = .;
	} >RAM

	/DISCARD/ : {
		*(.ARM.exidx*)
	}
}

ASSERT(ram_image_in_flash == ORIGIN(FLASH) + 256, "the vectors must follow boot2")
