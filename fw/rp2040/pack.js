// SPDX-License-Identifier: GPL-2.0-or-later
// Usage: pack.js IMAGE.bin OUT.uf2
// Gives boot2 the checksum that the boot ROM asks for, and packs the image as UF2.
import { readFileSync, writeFileSync } from 'node:fs';
import { UF2Flags, encodeBlock } from 'uf2';

const FLASH_ADDRESS = 0x10000000;
const PAGE_SIZE = 256;
const BOOT2_CRC_OFFSET = 252;
const FAMILY_RP2040 = 0xe48bff56;

/**
 * CRC-32/MPEG-2: the usual polynomial, neither reflected nor inverted at the end.
 * @param {Uint8Array} bytes
 * @returns {number}
 */
function bootCrc(bytes) {
	let crc = 0xffffffff;

	for (const byte of bytes) {
		crc ^= byte << 24;
		for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
	}
	return crc >>> 0;
}

const [imagePath, uf2Path] = process.argv.slice(2);
const image = readFileSync(imagePath);
const totalBlocks = Math.ceil(image.length / PAGE_SIZE);

image.writeUInt32LE(bootCrc(image.subarray(0, BOOT2_CRC_OFFSET)), BOOT2_CRC_OFFSET);

const blocks = Array.from({ length: totalBlocks }, (_, blockNumber) => {
	const payload = Buffer.alloc(PAGE_SIZE); // the boot ROM takes whole pages only

	image.copy(payload, 0, blockNumber * PAGE_SIZE);
	return encodeBlock({
		flags: UF2Flags.familyIDPresent,
		boardFamily: FAMILY_RP2040,
		flashAddress: FLASH_ADDRESS + blockNumber * PAGE_SIZE,
		payload,
		blockNumber,
		totalBlocks,
	});
});

writeFileSync(uf2Path, Buffer.concat(blocks));
