// SPDX-License-Identifier: GPL-2.0-or-later
// A USB host, packet by packet. The stock emulator has no NAK, STALL, data
// toggles, addresses, frames or suspend; they are added here, and checked.
import assert from 'node:assert/strict';
import { UsbLine } from './usb_line.js';

const PACKET_SIZE = 64;
const SLOTS_PER_FRAME = 10;
const LATE_IN_FRAME_MS = 0.8; // erratum E15
const HAND_OVER_CYCLES = 16;
const ABORT_MS = 0.01;
const RECOVERY_MS = 10; // from the end of a reset to the first request

// Registers, and offsets in the controller's memory.
const [ADDRESS, SOF_RD, SIE_CTRL, SIE_STATUS, STALL_ARM] = [0x00, 0x48, 0x4c, 0x50, 0x68];
const [ABORT, ABORT_DONE] = [0x60, 0x64];
const [BUFFER_CONTROLS, EP0_BUFFER] = [0x80, 0x100];
const [AVAILABLE, STALL, DATA1, FULL, LENGTH] = [0x400, 0x800, 0x2000, 0x8000, 0x3ff];
const [SUSPENDED, SETUP_RECEIVED, PULL_UP, SOF_INTERRUPT] = [1 << 4, 1 << 17, 1 << 16, 1 << 17];

export const [BULK_OUT, BULK_IN] = [0x01, 0x81];
export const [KISS_OUT, KISS_IN, KISS_NOTICES] = [0x02, 0x82, 0x83];
const ENDPOINTS = [[BULK_OUT, BULK_IN], [KISS_NOTICES], [KISS_OUT, KISS_IN]]; // by interface

/** bRequest over bmRequestType. */
export const Request = {
	GET_DEVICE_STATUS: 0x0080,
	GET_ENDPOINT_STATUS: 0x0082,
	CLEAR_HALT: 0x0102,
	SET_HALT: 0x0302,
	SET_ADDRESS: 0x0500,
	GET_DESCRIPTOR: 0x0680,
	GET_CONFIGURATION: 0x0880,
	SET_CONFIGURATION: 0x0900,
	GET_INTERFACE: 0x0a81,
	SET_INTERFACE: 0x0b01,
	SET_LINE_CODING: 0x2021,
	GET_LINE_CODING: 0x21a1,
	SET_CONTROL_LINE_STATE: 0x2221,
};

/** @typedef {Buffer | 'nak' | 'stall' | 'no answer'} Outcome */

/** A pair of bulk endpoints, as a driver on the host sees it. */
export class Pipe {
	/** @type {(packet: Buffer) => void} */
	onData = () => {};
	/** @type {(Buffer & {onTaken?: () => void})[]} waiting for the OUT endpoint */
	packets = [];
	reading = true;

	/**
	 * @param {Buffer} bytes
	 * @param {() => void} [onTaken] called once the card has them all
	 */
	write(bytes, onTaken) {
		for (let at = 0; at < bytes.length; at += PACKET_SIZE)
			this.packets.push(bytes.subarray(at, at + PACKET_SIZE));
		if (bytes.length) this.packets[this.packets.length - 1].onTaken = onTaken;
		else onTaken?.();
	}
}

/** It is itself the pipe of the card's own interface. */
export class UsbHost extends Pipe {
	kiss = new Pipe();
	/** @type {(bit: number) => void} the last chance for a packet, as the firmware aborts */
	onAbort = () => {};
	configured = false;
	suspended = false;
	#address = 0;
	#clearing = false;
	#frameStartMs = -Infinity;
	/** @type {Record<number, number>} by endpoint address */
	#toggles = {};

	/** @param {import('./board.js').Board} board */
	constructor(board) {
		super();
		this.board = board;
		/** @type {any} we reach into its private fields */
		this.device = board.chip.usbCtrl;
		this.memory = Buffer.from(board.chip.usbDPRAM.buffer);
		this.#extendController();
		this.line = new UsbLine(board);

		let slot = 0;
		const alarm = board.clock.createAlarm(() => {
			if (!this.suspended) this.#serveSlot(slot++ % SLOTS_PER_FRAME);
			alarm.schedule(1e6 / SLOTS_PER_FRAME + 7); // its clock is not the card's
		});

		alarm.schedule(0);
	}

	#extendController() {
		const { device } = this;
		const [read, write] = [device.readUint32.bind(device), device.writeUint32.bind(device)];
		let abortedAtMs = 0;

		device.readUint32 = (/** @type {number} */ offset) => {
			if (offset === SOF_RD) {
				device.intRaw &= ~SOF_INTERRUPT;
				device.checkInterrupts();
			}
			return offset === ABORT_DONE && this.board.ms < abortedAtMs + ABORT_MS ? 0 : read(offset);
		};
		device.writeUint32 = (/** @type {number} */ offset, /** @type {number} */ value) => {
			if (offset === SIE_STATUS) device.sieStatus &= ~(device.rawWriteValue & SUSPENDED);
			if (offset === ABORT && value) {
				assert(this.board.revision >= 2, 'erratum E2');
				abortedAtMs = this.board.ms;
				this.onAbort(value);
			}
			write(offset, value);
		};
		device.DPRAMUpdated = (/** @type {number} */ offset, /** @type {number} */ value) => {
			if (offset >= BUFFER_CONTROLS && offset < EP0_BUFFER)
				this.#checkBufferControl((offset - BUFFER_CONTROLS) / 4, value);
		};
	}

	/** @type {{value: number, cycles: number}[]} what each buffer control last held, and since when */
	#controls = [];

	/**
	 * @param {number} index twice the endpoint's number, and one more for OUT
	 * @param {number} value
	 */
	#checkBufferControl(index, value) {
		const { device, board } = this;
		const { cycles } = board.chip.core;
		const before = this.#controls[index] ?? { value: 0, cycles: 0 };
		const inFrameMs = board.ms - this.#frameStartMs;

		if (before.value & AVAILABLE && board.revision >= 2)
			assert(
				device.readUint32(ABORT) & device.readUint32(ABORT_DONE) & (1 << index),
				'an armed buffer must be aborted first',
			);
		if (value & AVAILABLE) {
			assert.equal(before.value, value & ~AVAILABLE, 'AVAILABLE must be set last');
			assert(cycles - before.cycles >= HAND_OVER_CYCLES, 'AVAILABLE was set too soon');
			if (index && index % 2 === 0)
				assert(inFrameMs < LATE_IN_FRAME_MS || inFrameMs > 0.998, 'erratum E15');
		}
		this.#controls[index] = { value, cycles };
	}

	/** @param {number} slot */
	#serveSlot(slot) {
		if (slot === 0 && this.attached) {
			this.#frameStartMs = this.board.ms;
			this.device.intRaw |= SOF_INTERRUPT;
			this.device.checkInterrupts();
		}
		if (!this.configured || this.#clearing) return;
		this.#servePipe(this, BULK_OUT, BULK_IN);
		this.#servePipe(this.kiss, KISS_OUT, KISS_IN);
	}

	/** @type {(pipe: Pipe, out: number, into: number) => void} */
	#servePipe = (pipe, out, into) => {
		if (pipe.packets.length && Buffer.isBuffer(this.transact(out, pipe.packets[0])))
			pipe.packets.shift()?.onTaken?.();

		const packet = pipe.reading && this.transact(into);

		if (Buffer.isBuffer(packet)) pipe.onData(packet);
	};

	/** @returns {boolean} */
	get #answers() {
		return this.line.listening && this.device.readUint32(ADDRESS) === this.#address;
	}

	/** @returns {boolean} */
	get attached() {
		return Boolean(this.device.readUint32(SIE_CTRL) & PULL_UP);
	}

	/**
	 * @param {number} endpoint its address
	 * @param {Buffer} [data] for OUT
	 * @returns {Outcome}
	 */
	transact(endpoint, data) {
		const { device, memory } = this;
		const number = endpoint & 0x0f;
		const offset = 8 * number + (data ? 4 : 0);
		const setup = number ? memory.readUInt32LE(offset) : 0x80000000 + EP0_BUFFER;
		const control = memory.readUInt32LE(BUFFER_CONTROLS + offset);
		const buffer = memory.subarray(setup & 0xffff, (setup & 0xffff) + (control & LENGTH));

		if (!this.#answers || !(setup >>> 31)) return 'no answer';
		if (device.readUint32(ABORT) & (1 << (offset / 4))) return 'nak';
		if (control & STALL && (number || device.readUint32(STALL_ARM) & (data ? 2 : 1)))
			return 'stall';
		if (!(control & AVAILABLE)) return 'nak';

		assert.equal(control & DATA1, this.#toggles[endpoint], `data toggle of endpoint ${endpoint}`);
		assert.equal(control & FULL, data ? 0 : FULL);
		assert(buffer.length <= PACKET_SIZE);
		this.#toggles[endpoint] ^= DATA1;
		if (data) buffer.set(data);
		memory.writeUInt32LE(
			(control & DATA1) | (data ? FULL | data.length : buffer.length),
			BUFFER_CONTROLS + offset,
		);
		this.#controls[offset / 4].value = 0;
		device.indicateBufferReady(number, Boolean(data));
		return data ?? Buffer.from(buffer);
	}

	/**
	 * @param {number} endpoint
	 * @param {Buffer} [data]
	 * @returns {Outcome} anything but 'nak'
	 */
	#retry(endpoint, data) {
		/** @type {Outcome} */
		let outcome = 'nak';

		this.board.runUntil(() => (outcome = this.transact(endpoint, data)) !== 'nak', 50, 0.02);
		return outcome;
	}

	/**
	 * @param {number} request
	 * @param {number | Buffer} data how much to read, or a packet to send
	 * @returns {Outcome}
	 */
	control(request, value = 0, index = 0, data = 0) {
		// A host leaves a pipe alone until its halt is cleared, since both toggles start afresh.
		this.#clearing = request === Request.CLEAR_HALT;
		const outcome = this.#control(request, value, index, data);

		this.#clearing = false;
		return outcome;
	}

	/** @type {(request: number, value: number, index: number, data: number | Buffer) => Outcome} */
	#control = (request, value, index, data) => {
		const length = typeof data === 'number' ? data : data.length;

		if (!this.#answers) return 'no answer';
		this.device.writeUint32(STALL_ARM, 0); // a SETUP packet does this
		this.device.sendSetupPacket(Buffer.from(Uint16Array.of(request, value, index, length).buffer));
		this.#toggles[0x00] = this.#toggles[0x80] = DATA1;
		this.board.runUntil(() => !(this.device.sieStatus & SETUP_RECEIVED), 50, 0.02);
		this.board.runUntil(() => !this.board.chip.core.IPSR, 50, 0.005);

		const sent = typeof data === 'number' ? Buffer.alloc(0) : this.#retry(0x00, data);

		if (!Buffer.isBuffer(sent)) return sent;
		const reply = this.#read(length - sent.length);

		if (!Buffer.isBuffer(reply)) return reply;
		this.#noteRequest(request, value, index);
		this.board.run(0.05);
		return reply;
	};

	/**
	 * @param {number} length
	 * @returns {Outcome} the data stage, if there is one, once the status stage is over
	 */
	#read(length) {
		let reply = Buffer.alloc(0);

		for (let more = true; more; ) {
			const packet = this.#retry(0x80);

			if (!Buffer.isBuffer(packet)) return packet;
			reply = Buffer.concat([reply, packet]);
			more = packet.length === PACKET_SIZE && reply.length < length;
		}
		assert(reply.length <= length);
		if (length) assert(Buffer.isBuffer(this.#retry(0x00, Buffer.alloc(0))), 'no status stage');
		return reply;
	}

	/**
	 * @param {number} request
	 * @param {number} value
	 * @param {number} index
	 */
	#noteRequest(request, value, index) {
		if (request === Request.SET_ADDRESS) this.#address = value;
		if (request === Request.CLEAR_HALT) this.#toggles[index] = 0;
		if (request === Request.SET_CONFIGURATION) this.configured = value !== 0;
		if (request === Request.SET_CONFIGURATION)
			for (const endpoint of ENDPOINTS.flat()) this.#toggles[endpoint] = 0;
		if (request === Request.SET_INTERFACE)
			for (const endpoint of ENDPOINTS[index]) this.#toggles[endpoint] = 0;
	}

	reset(ms = 1) {
		this.configured = this.suspended = false;
		this.#address = 0;
		this.packets = [];
		this.kiss.packets = [];
		this.line.beginReset();
		this.device.resetAlarm.schedule(0);
		this.board.run(ms);
		this.line.endReset();
		if (this.board.revision < 2) this.board.run(RECOVERY_MS);
	}

	suspend() {
		this.suspended = true;
		this.board.run(3); // the idle time by which a device knows
		this.device.sieStatus |= SUSPENDED;
		this.device.sieStatusUpdated();
	}

	resume() {
		this.suspended = false;
		this.board.run(10);
	}

	/** Resets the device and gives it an address, but no configuration. */
	address() {
		this.board.runUntil(() => this.attached);
		this.reset();
		assert(Buffer.isBuffer(this.control(Request.SET_ADDRESS, 9)));
	}

	connect() {
		this.address();
		assert(Buffer.isBuffer(this.control(Request.SET_CONFIGURATION, 1)));
	}
}
