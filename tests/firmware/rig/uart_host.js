// SPDX-License-Identifier: GPL-2.0-or-later
// The 16C550's end of the UART. The stock emulator has no transmit FIFO, FIFO
// levels, pacing or flow control; they are added here as the PL011 has them.
import assert from 'node:assert/strict';
import { PINS } from './board.js';

const BAUD = 921600;
const [FIFO_SIZE, FIFO_LEVEL] = [32, 16];
const TIMEOUT_BYTES = 4;
const UART_FUNCTION = 2;

const [DATA, FLAGS] = [0x00, 0x18];
const TX_FULL = 1 << 5;
const [RX_INTERRUPT, TX_INTERRUPT, TIMEOUT_INTERRUPT] = [1 << 4, 1 << 5, 1 << 6];
const [RTS_ENABLE, CTS_ENABLE] = [1 << 14, 1 << 15];

export class UartHost {
	/** @type {(bytes: Buffer) => void} */
	onData = () => {};
	/** Our RTS, which is the card's CTS. */
	reading = true;
	/** @type {number[]} */
	#unsent = [];
	#sent = 0;
	/** @type {number[]} */
	#txFifo = [];
	#txInterrupt = false;
	#idleBytes = 0;

	/** @param {import('./board.js').Board} board */
	constructor(board) {
		this.board = board;
		/** @type {any} we reach into its private fields */
		this.uart = board.chip.uart[0];
		this.#extendUart();

		const alarm = board.clock.createAlarm(() => {
			if (this.uart.enabled) this.#passByteTime();
			alarm.schedule(10e9 / BAUD);
		});

		alarm.schedule(0);
	}

	#extendUart() {
		const { uart } = this;
		const [read, write] = [uart.readUint32.bind(uart), uart.writeUint32.bind(uart)];

		uart.readUint32 = (/** @type {number} */ offset) =>
			read(offset) | (offset === FLAGS && this.#txFifo.length === FIFO_SIZE ? TX_FULL : 0);
		uart.writeUint32 = (/** @type {number} */ offset, /** @type {number} */ value) => {
			if (offset !== DATA) return write(offset, value);
			assert(this.#txFifo.push(value) <= FIFO_SIZE, 'the transmit FIFO overflowed');
			this.#txInterrupt &&= this.#txFifo.length <= FIFO_LEVEL;
			uart.checkInterrupts();
		};
		uart.checkInterrupts = () => {
			const waiting = uart.rxFIFO.itemCount;
			const causes =
				(waiting >= FIFO_LEVEL ? RX_INTERRUPT : 0) |
				(waiting && this.#idleBytes >= TIMEOUT_BYTES ? TIMEOUT_INTERRUPT : 0) |
				(this.#txInterrupt ? TX_INTERRUPT : 0);

			this.board.chip.setInterrupt(uart.irq, Boolean(causes & uart.interruptMask));
		};
	}

	#passByteTime() {
		const { uart } = this;
		const cardReady = !(uart.ctrlRegister & RTS_ENABLE) || uart.rxFIFO.itemCount < FIFO_LEVEL;

		this.#idleBytes++;
		if (this.pending && cardReady) {
			uart.rxFIFO.push(this.#unsent[this.#sent++]);
			this.#idleBytes = 0;
			if (!this.pending) this.#unsent.length = this.#sent = 0;
		}
		if (this.#txFifo.length && (this.reading || !(uart.ctrlRegister & CTS_ENABLE))) {
			const byte = this.#txFifo.splice(0, 1);

			this.#txInterrupt ||= this.#txFifo.length === FIFO_LEVEL;
			if (this.reading) this.onData(Buffer.from(byte));
		}
		uart.checkInterrupts();
	}

	/** @returns {number} bytes that the card has not taken yet */
	get pending() {
		return this.#unsent.length - this.#sent;
	}

	connect() {
		const { uart, board } = this;

		board.runUntil(() => uart.enabled);
		assert(Math.abs(uart.baudRate / BAUD - 1) < 0.005, `${uart.baudRate} baud`);
		assert.equal(uart.lineCtrlRegister, 0x70, '8N1 with FIFOs');
		for (const pin of [PINS.UART_TX, PINS.UART_RX, PINS.UART_CTS, PINS.UART_RTS])
			assert.equal(board.chip.gpio[pin].functionSelect, UART_FUNCTION);
	}

	/** @param {Buffer} bytes */
	write(bytes) {
		for (const byte of bytes) this.#unsent.push(byte);
	}
}
