// SPDX-License-Identifier: GPL-2.0-or-later
// Counts the cycles in which the processor is awake, interrupts included.
import { SAMPLE_HZ } from './board.js';
import { RAM, addressOf, readSymbols } from './image.js';

const BLOCK = SAMPLE_HZ / 1000;
const UNTOUCHED = 0xa5;

export class LoadMeter {
	/** @type {number[]} the cycles of each block */
	blocks = [];
	/** The longest that the main loop has been behind the ADC. */
	worstLagMs = 0;

	/** @param {import('./board.js').Board} board which must be keeping up now */
	constructor(board) {
		this.board = board;
		board.runUntil(() => board.samples && board.chip.core.waiting, 1000, 0.005);

		const firstBlock = Math.floor((board.samples - 2) / BLOCK);
		let last = board.busyCycles;

		board.onBlock = () => {
			const done = firstBlock + this.blocks.push(board.busyCycles - last);

			last = board.busyCycles;
			this.worstLagMs = Math.max(this.worstLagMs, board.samples / BLOCK - done);
		};
	}

	/** @returns {number} cycles a sample */
	get mean() {
		return this.blocks.reduce((sum, cycles) => sum + cycles) / this.blocks.length / BLOCK;
	}

	/**
	 * @param {number} count
	 * @returns {number} cycles a sample in the busiest run of that many blocks
	 */
	worst(count) {
		let sum = 0;

		return this.blocks.reduce((most, cycles, i) => {
			sum += cycles - (this.blocks[i - count] ?? 0);
			return Math.max(most, sum / Math.min(count, this.blocks.length) / BLOCK);
		}, 0);
	}

	/** @type {(cycles: number) => number} */
	percent = (cycles) => (100 * cycles * SAMPLE_HZ) / this.board.chip.clkSys;

	/** @returns {number} the deepest that the stack has been, in bytes */
	get stackBytes() {
		const top = addressOf('stack_top') - RAM;
		/** @type {Uint8Array} */
		const ram = this.board.chip.sram;

		return top - ram.findIndex((byte) => byte !== UNTOUCHED);
	}

	startProfile() {
		this.board.profile = new Uint32Array(this.board.chip.sram.length / 2);
	}

	/** @returns {{name: string, cycles: number}[]} cycles a sample by function, most first */
	get profile() {
		const symbols = readSymbols().filter(({ address }) => address >= RAM);
		const counts = this.board.profile ?? new Uint32Array();

		return symbols
			.map(({ name, address }, i) => {
				const end = symbols[i + 1]?.address ?? address;
				const own = counts.subarray((address - RAM) / 2, (end - RAM) / 2);

				return { name, cycles: own.reduce((sum, n) => sum + n, 0) / this.blocks.length / BLOCK };
			})
			.sort((a, b) => b.cycles - a.cycles);
	}
}
