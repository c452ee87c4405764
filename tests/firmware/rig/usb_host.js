// SPDX-License-Identifier: GPL-2.0-or-later
// A USB host, packet by packet. The stock emulator has no NAK, STALL, data
// toggles, addresses, frames or suspend; they are added here, and checked.
import assert from 'node:assert/strict';

const PACKET_SIZE = 64;
const SLOTS_PER_FRAME = 10;
const LATE_IN_FRAME_MS = 0.8; // erratum E15

// Registers, and offsets in the controller's memory.
const [ADDRESS, SOF_RD, SIE_CTRL, SIE_STATUS, STALL_ARM] = [0x00, 0x48, 0x4c, 0x50, 0x68];
const [BUFFER_CONTROLS, BULK_IN_CONTROL, EP0_BUFFER] = [0x80, 0x88, 0x100];
const [AVAILABLE, STALL, DATA1, FULL, LENGTH] = [0x400, 0x800, 0x2000, 0x8000, 0x3ff];
const [SUSPENDED, PULL_UP, SOF_INTERRUPT] = [1 << 4, 1 << 16, 1 << 17];

export const [BULK_OUT, BULK_IN] = [0x01, 0x81];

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
};

/** @typedef {Buffer | 'nak' | 'stall' | 'no answer'} Outcome */

export class UsbHost {
	/** @type {(packet: Buffer) => void} */
	onData = () => {};
	/** @type {Buffer[]} waiting for the bulk OUT endpoint */
	packets = [];
	reading = true;
	configured = false;
	suspended = false;
	#address = 0;
	#frameStartMs = -Infinity;
	/** @type {Record<number, number>} by endpoint address */
	#toggles = {};

	/** @param {import('./board.js').Board} board */
	constructor(board) {
		this.board = board;
		/** @type {any} we reach into its private fields */
		this.device = board.chip.usbCtrl;
		this.memory = Buffer.from(board.chip.usbDPRAM.buffer);
		this.#extendController();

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
		const written = new Map();

		device.readUint32 = (/** @type {number} */ offset) => {
			if (offset === SOF_RD) {
				device.intRaw &= ~SOF_INTERRUPT;
				device.checkInterrupts();
			}
			return read(offset);
		};
		device.writeUint32 = (/** @type {number} */ offset, /** @type {number} */ value) => {
			if (offset === SIE_STATUS) device.sieStatus &= ~(device.rawWriteValue & SUSPENDED);
			write(offset, value);
		};
		device.DPRAMUpdated = (/** @type {number} */ offset, /** @type {number} */ value) => {
			if (offset >= BUFFER_CONTROLS && offset < EP0_BUFFER && value & AVAILABLE) {
				const inFrameMs = this.board.ms - this.#frameStartMs;

				assert.equal(written.get(offset), value & ~AVAILABLE, 'AVAILABLE must be set last');
				if (offset === BULK_IN_CONTROL)
					assert(inFrameMs < LATE_IN_FRAME_MS || inFrameMs > 0.998, 'erratum E15');
			}
			written.set(offset, value);
		};
	}

	/** @param {number} slot */
	#serveSlot(slot) {
		if (slot === 0 && this.attached) {
			this.#frameStartMs = this.board.ms;
			this.device.intRaw |= SOF_INTERRUPT;
			this.device.checkInterrupts();
		}
		if (!this.configured) return;
		if (this.packets.length && Buffer.isBuffer(this.transact(BULK_OUT, this.packets[0])))
			this.packets.shift();

		const packet = this.reading && this.transact(BULK_IN);

		if (Buffer.isBuffer(packet)) this.onData(packet);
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

		if (device.readUint32(ADDRESS) !== this.#address || !(setup >>> 31)) return 'no answer';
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
	 * A control transfer that sends no data.
	 * @param {number} request
	 * @returns {Outcome}
	 */
	control(request, value = 0, index = 0, length = 0) {
		if (this.device.readUint32(ADDRESS) !== this.#address) return 'no answer';
		this.device.writeUint32(STALL_ARM, 0); // a SETUP packet does this
		this.device.sendSetupPacket(Buffer.from(Uint16Array.of(request, value, index, length).buffer));
		this.#toggles[0x00] = this.#toggles[0x80] = DATA1;
		this.board.run(0.02);

		const reply = this.#retry(0x80);

		if (!Buffer.isBuffer(reply)) return reply;
		assert(reply.length <= length && reply.length < PACKET_SIZE);
		if (length) assert(Buffer.isBuffer(this.#retry(0x00, Buffer.alloc(0))), 'no status stage');
		this.#noteRequest(request, value, index);
		this.board.run(0.05);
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
		if (request === Request.SET_CONFIGURATION || request === Request.SET_INTERFACE)
			this.#toggles[BULK_IN] = this.#toggles[BULK_OUT] = 0;
	}

	reset() {
		this.configured = this.suspended = false;
		this.#address = 0;
		this.packets = [];
		this.device.resetAlarm.schedule(0);
		this.board.run(1);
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

	/** @param {Buffer} bytes */
	write(bytes) {
		for (let at = 0; at < bytes.length; at += PACKET_SIZE)
			this.packets.push(bytes.subarray(at, at + PACKET_SIZE));
	}
}
