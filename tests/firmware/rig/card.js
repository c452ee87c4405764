// SPDX-License-Identifier: GPL-2.0-or-later
// A host that speaks the card protocol to an emulated board. The numbers come
// from the protocol's header; the framing is written afresh, as a check on it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Board } from './board.js';
import { ROOT } from './image.js';
import { UartHost } from './uart_host.js';
import { UsbHost } from './usb_host.js';

const header = readFileSync(`${ROOT}kernel/uapi/faxboard.h`, 'utf8');

/** @type {Record<string, number>} the header's constants, without their FXB_ */
export const FXB = Object.fromEntries(
	[...header.matchAll(/^(?:#define |\t)FXB_(\w+) (?:= )?(\d\w*)/gm)].map((m) => [
		m[1],
		Number(m[2]),
	]),
);

export const MODES = ['afsk1200', 'afsk300', 'g3ruh9600', 'bpsk1200'];

/** @type {(...values: number[]) => Buffer} */
export const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** @type {(bytes: Uint8Array) => number} */
function fcs(bytes) {
	let crc = 0xffff;

	for (const byte of bytes) {
		crc ^= byte;
		for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8408 : 0);
	}
	return crc ^ 0xffff;
}

/** @type {(type: number, ...body: Buffer[]) => Buffer} a message as it goes on the link */
export function encode(type, ...body) {
	const message = Buffer.concat([words(type), ...body, Buffer.alloc(2)]);
	const { LINK_END: END, LINK_ESC: ESC } = FXB;
	const length = message.length - 2;

	message.writeUInt16LE(length, 2);
	message.writeUInt16LE(fcs(message.subarray(0, length)), length);

	const escaped = [...message].flatMap((byte) =>
		byte === END ? [ESC, FXB.LINK_ESC_END] : byte === ESC ? [ESC, FXB.LINK_ESC_ESC] : [byte],
	);

	return Buffer.from([END, ...escaped, END]);
}

/** @template {UsbHost | UartHost} Bus */
export class Card {
	/** @type {Buffer[]} */
	messages = [];
	damaged = 0;
	keepAlive = true;
	/** @type {number[]} */
	#bytes = [];
	#escaped = false;

	/** @param {Bus} bus */
	constructor(bus) {
		const alarm = bus.board.clock.createAlarm(() => {
			if (this.keepAlive) this.send(FXB.CMD_KEEPALIVE);
			alarm.schedule(FXB.HEARTBEAT_MS * 1e6);
		});

		this.bus = bus;
		this.board = bus.board;
		bus.onData = (bytes) => bytes.forEach((byte) => this.#receive(byte));
		bus.connect();
		alarm.schedule(FXB.HEARTBEAT_MS * 1e6);
	}

	/** @param {number} byte */
	#receive(byte) {
		if (byte === FXB.LINK_END) {
			const message = Buffer.from(this.#bytes.splice(0));
			const length = message.length - 2;

			if (length >= 4 && fcs(message.subarray(0, length)) === message.readUInt16LE(length))
				this.messages.push(message.subarray(0, length));
			else if (message.length) this.damaged++;
		} else if (this.#escaped) {
			this.#bytes.push(byte === FXB.LINK_ESC_END ? FXB.LINK_END : FXB.LINK_ESC);
		} else if (byte !== FXB.LINK_ESC) {
			this.#bytes.push(byte);
		}
		this.#escaped = byte === FXB.LINK_ESC;
	}

	/** @type {(type: number, ...body: Buffer[]) => void} */
	send = (type, ...body) => this.bus.write(encode(type, ...body));

	/** @type {(type: number) => Buffer[]} */
	received = (type) => this.messages.filter((message) => message[0] === type);

	/**
	 * @param {number} type
	 * @returns {Buffer} the next message of that type
	 */
	next(type, limitMs = 5000) {
		let seen = this.messages.length;

		this.board.runUntil(() => {
			while (seen < this.messages.length && this.messages[seen][0] !== type) seen++;
			return seen < this.messages.length;
		}, limitMs);
		return this.messages[seen];
	}

	/** @type {(type: number) => Buffer} */
	query = (type) => {
		this.send(FXB.CMD_QUERY, words(1 << type));
		return this.next(type, 500);
	};

	/** @type {(name: string) => number} */
	counter = (name) => this.query(FXB.MSG_COUNTERS).readUInt32LE(4 + 4 * FXB[`COUNT_${name}`]);

	/** @param {number[]} types */
	subscribe(...types) {
		this.send(FXB.CMD_SUBSCRIBE, words(types.reduce((mask, type) => mask | (1 << type), 0)));
	}

	/** @param {Record<string, number>} settings named without their FXB_SET_ */
	set(settings) {
		const items = Object.entries(settings).map(([name, value]) => {
			assert(`SET_${name}` in FXB, `there is no setting ${name}`);
			return words(FXB[`SET_${name}`], value);
		});

		this.send(FXB.CMD_SET, ...items);
		this.next(FXB.MSG_SETTINGS, 500);
	}

	/** @returns {Buffer[]} the AX.25 frames heard so far */
	get frames() {
		return this.received(FXB.MSG_RX_FRAME).map((message) => message.subarray(20));
	}
}

export const usbCard = (board = new Board()) => new Card(new UsbHost(board));
export const uartCard = (board = new Board()) => new Card(new UartHost(board));
