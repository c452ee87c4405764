// SPDX-License-Identifier: GPL-2.0-or-later
// What the build made: the UF2 file, read as the boot ROM would, and its symbols.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { UF2Flags, decodeBlock, familyID } from 'uf2';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const BUILD = process.env.FXB_BUILD ?? `${ROOT}build`;
export const FLASH = 0x10000000;
export const RAM = 0x20000000;

/** @returns {Buffer} the contents of flash */
export function readImage() {
	const file = readFileSync(`${BUILD}/faxboard.uf2`);
	const pages = [];

	for (let at = 0; at < file.length; at += 512) {
		const block = decodeBlock(new Uint8Array(file.subarray(at, at + 512)));

		assert.equal(block.flags, UF2Flags.familyIDPresent);
		assert.equal(block.boardFamily >>> 0, familyID('Raspberry Pi RP2040'));
		assert.equal(block.totalBlocks, file.length / 512);
		assert.equal(block.blockNumber, pages.length);
		assert.equal(block.flashAddress, FLASH + 256 * pages.length);
		assert.equal(block.payload.length, 256);
		pages.push(block.payload);
	}
	return Buffer.concat(pages);
}

/** @returns {{name: string, address: number}[]} lowest first */
export function readSymbols() {
	const text = readFileSync(`${BUILD}/firmware/faxboard.symbols`, 'ascii');

	return [...text.matchAll(/^(\w+) . (.+)$/gm)].map((m) => ({
		name: m[2],
		address: parseInt(m[1], 16),
	}));
}

/** @type {(name: string) => number} */
export const addressOf = (name) =>
	Number(readSymbols().find((each) => each.name === name)?.address);
