// SPDX-License-Identifier: GPL-2.0-or-later
// What the emulator lacks for starting and restarting: a boot ROM, and the flash chip's id.
import assert from 'node:assert/strict';
import { BasePeripheral } from 'rp2040js';

/** @typedef {import('rp2040js').RP2040} RP2040 */

const BOOT2_COPY = 0x20041f00;
const ROM = { table: 0x100, lookup: 0x200, usbBoot: 0x204, endlessLoop: 0x208 };
const [BKPT, BX_LR, BRANCH_TO_SELF] = [0xbe00, 0x4770, 0xe7fe];
const SSI = { ctrlr0: 0x00, enable: 0x08, data: 0x60 };
const QSPI_SS_CTRL = 0x0c;
const EIGHT_BIT_FRAMES = 7 << 16;

export const ENDLESS_LOOP = ROM.endlessLoop;

/**
 * Long division of the message and its CRC, which must leave nothing.
 * @param {Buffer} boot2
 * @returns {boolean}
 */
function checksumHolds(boot2) {
	const seed = 0xffffffffn << BigInt(8 * 252);
	let rest = (BigInt(`0x${boot2.toString('hex', 0, 252)}`) << 32n) ^ seed;

	for (let bit = 8 * 256 - 1; bit >= 32; bit--)
		if (rest >> BigInt(bit)) rest ^= 0x104c11db7n << BigInt(bit - 32);
	return Number(rest) === boot2.readUInt32LE(252);
}

/**
 * Leaves the chip as the boot ROM does when it jumps to boot2.
 * @param {RP2040} chip
 * @param {Buffer} image
 * @param {() => void} onUsbBoot
 */
export function boot(chip, image, onUsbBoot) {
	const rom = new Uint16Array(chip.bootrom.buffer);

	assert(checksumHolds(image), 'the boot ROM would reject boot2');
	chip.flash.set(image);
	chip.sram.fill(0xa5); // RAM is not zero at power-up
	chip.sram.set(image.subarray(0, 256), BOOT2_COPY & 0xfffff);
	chip.core.PC = BOOT2_COPY;
	chip.core.SP = BOOT2_COPY;
	chip.core.LR = 0;

	rom[0x14 / 2] = ROM.table;
	rom[0x18 / 2] = ROM.lookup | 1;
	rom.set([BKPT | 1, BX_LR], ROM.lookup / 2);
	rom.set([BKPT | 2, BRANCH_TO_SELF, BRANCH_TO_SELF], ROM.usbBoot / 2);
	chip.onBreak = (code) => {
		const registers = chip.core.registers;

		if (code === 2) return onUsbBoot();
		assert.equal(code, 1, 'undefined instruction');
		assert.deepEqual([registers[0], registers[1]], [ROM.table, Buffer.from('UB').readUInt16LE()]);
		registers[0] = ROM.usbBoot | 1;
	};
}

/**
 * Answers the 4Bh command. As on silicon, flash is then no longer memory.
 * @param {RP2040} chip
 * @param {string} hexId
 */
export function fitFlashId(chip, hexId) {
	const ssi = chip.peripherals[0x18000];
	const [read, write] = [ssi.readUint32.bind(ssi), ssi.writeUint32.bind(ssi)];
	const pins = new BasePeripheral(chip, 'IO_QSPI');
	const answer = Buffer.from(`ffffffffff${hexId}`, 'hex');
	let selected = false;
	let position = 0;

	chip.peripherals[0x40018] = pins;
	pins.readUint32 = () => 0;
	pins.writeUint32 = (offset, value) => {
		assert.equal(offset, QSPI_SS_CTRL);
		selected = value >> 8 === 2;
		position = 0;
	};
	ssi.readUint32 = (offset) => (offset === SSI.data ? answer[position - 1] : read(offset));
	ssi.writeUint32 = (offset, value) => {
		if (offset === SSI.ctrlr0) assert(!read(SSI.enable), 'the SSI ignores this while enabled');
		if (offset !== SSI.data) return write(offset, value);
		assert(selected && read(SSI.enable) && read(SSI.ctrlr0) === EIGHT_BIT_FRAMES);
		if (position++ > 0) return;
		assert.equal(value, 0x4b);
		chip.flash.fill(0xde, 0, 1 << 21); // undefined instructions
	};
}
