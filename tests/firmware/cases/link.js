// SPDX-License-Identifier: GPL-2.0-or-later
// Both buses under strain, and the audio path from pin to pin.
import assert from 'node:assert/strict';
import { GPIOPinState } from 'rp2040js';
import { Board, PINS, SAMPLE_HZ } from '../rig/board.js';
import { FXB, encode, uartCard, usbCard, words } from '../rig/card.js';
import { measureTone, seededRandom, tone } from '../rig/signals.js';

const lit = (board, pin) => board.chip.gpio[pin].value === GPIOPinState.High;
const audioOf = (message) =>
	Array.from({ length: (message.length - 12) / 2 }, (_, i) => message.readInt16LE(12 + 2 * i));

// The ticks that are missing between audio messages.
function gaps(card) {
	const messages = card.received(FXB.MSG_RX_AUDIO);
	const end = (message) => message.readUInt32LE(4) + 4 * audioOf(message).length;

	return messages
		.slice(1)
		.map((m, i) => m.readUInt32LE(4) - end(messages[i]))
		.filter(Boolean);
}

function sendAudio(card, time, samples) {
	for (let at = 0; at < samples.length; at += FXB.MAX_AUDIO) {
		const flags = at + FXB.MAX_AUDIO >= samples.length ? FXB.AUDIO_LAST : 0;
		const block = samples.slice(at, at + FXB.MAX_AUDIO);

		card.send(FXB.CMD_TX_AUDIO, words(time + 4 * at, flags), Buffer.from(block.buffer));
	}
}

const cardTime = (card) => card.query(FXB.MSG_STATE).readUInt32LE(4);

export function test_clocks() {
	const board = new Board();

	board.runUntil(() => board.samples > 2);
	const output = board.record();
	const [samplesBefore, msBefore] = [board.samples, board.ms];

	board.run(250);
	const expected = ((board.ms - msBefore) * SAMPLE_HZ) / 1000;

	assert.equal(board.chip.clkSys, 124.8e6);
	assert.equal(board.chip.pllUsb.frequency, 48e6);
	for (const pll of [board.chip.pllSys, board.chip.pllUsb])
		assert(12 * pll.fbdiv >= 750 && 12 * pll.fbdiv <= 1600, 'the VCO is out of range');
	assert(Math.abs(board.samples - samplesBefore - expected) <= 1);
	assert(Math.abs(output.length - expected) <= 1);
}

export function test_greets_an_isa_host_at_start() {
	assert(uartCard().next(FXB.MSG_IDENTITY, 50).includes('faxboard RP2040'));
}

// Long enough for the DMA's ring and the queues to wrap several times.
export function test_audio_streams_both_ways_with_no_gap() {
	for (const card of [usbCard(), uartCard()]) {
		const output = card.board.record();

		card.board.play(tone(1000, 16000, SAMPLE_HZ));
		card.set({ TX_LEVEL: 100 });
		card.subscribe(FXB.MSG_RX_AUDIO);
		sendAudio(card, cardTime(card) + SAMPLE_HZ / 10, tone(1500, 30000, 3600, FXB.AUDIO_HZ));
		card.board.run(500);

		const start = output.findIndex((sample) => Math.abs(sample) > 1000);
		const sent = measureTone(output.slice(start + 480, start + 480 + 12000), 1500);
		const stream = card.received(FXB.MSG_RX_AUDIO).flatMap(audioOf);
		const heard = measureTone(stream.slice(-4800), 1000, FXB.AUDIO_HZ);

		assert.deepEqual(gaps(card), []);
		assert(Math.abs(heard.peak / 16000 - 1) < 0.03 && heard.snrDb > 60, JSON.stringify(heard));
		assert(Math.abs(sent.peak / 30000 - 1) < 0.03 && sent.snrDb > 48, JSON.stringify(sent));
	}
}

// AMTOR ARQ rests on this.
export function test_times_are_those_at_the_jack() {
	const card = usbCard();
	const { board } = card;
	const time = cardTime(card) + SAMPLE_HZ / 10;
	const click = Int16Array.from({ length: 120 }, (_, i) => (i === 60 ? 30000 : 0));
	let [level, loudest, playedAt] = [0, 0, 0];

	board.input = () => level;
	board.output = (sample) => {
		level = sample;
		if (sample > loudest) [loudest, playedAt] = [sample, board.samples];
	};
	card.subscribe(FXB.MSG_RX_AUDIO);
	sendAudio(card, time, click);
	board.run(200);

	const messages = card.received(FXB.MSG_RX_AUDIO);
	const stream = messages.flatMap(audioOf);
	const heardAt = messages[0].readUInt32LE(4) + 4 * stream.indexOf(Math.max(...stream));

	assert(Math.abs(playedAt - (time + 240)) <= 24, `played ${playedAt - time - 240} ticks late`);
	assert(Math.abs(heardAt - playedAt) <= 24, `heard ${heardAt - playedAt} ticks late`);
}

export function test_output_pin_idles_at_half_duty() {
	const board = new Board({ pwmEdges: true });
	const edges = [];

	board.runUntil(() => board.samples > 100);
	board.chip.gpio[PINS.AUDIO_OUT].addListener((state) => edges.push([board.ms, state]));
	board.run(1);

	const rise = edges.findIndex(([, state]) => state === GPIOPinState.High);
	const [[up], [down], [upAgain]] = edges.slice(rise);

	assert.equal(Math.round(1 / (upAgain - up)), 192);
	assert.equal(Math.round((100 * (down - up)) / (upAgain - up)), 50);
}

export function test_host_that_stops_reading_loses_whole_messages() {
	for (const card of [usbCard(), uartCard()]) {
		card.subscribe(FXB.MSG_RX_AUDIO);
		card.board.run(30);
		card.bus.reading = false;
		card.board.run(450);
		card.bus.reading = true;
		card.board.run(200);
		assert.equal(card.damaged, 0);
		assert(gaps(card).length > 0);
		assert(card.counter('LINK_DROPS') > 0);
	}
}

// While the main loop is held up the queue fills, and NAK or RTS must stop the host.
export function test_flood_of_commands_is_held_back_and_none_lost() {
	for (const card of [usbCard(), uartCard()]) {
		const padded = encode(FXB.CMD_QUERY, words(1 << FXB.MSG_STATE), Buffer.alloc(200));

		card.query(FXB.MSG_IDENTITY);
		const release = card.board.hang();

		card.bus.write(Buffer.concat(Array(60).fill(padded)));
		card.board.run(110);
		assert((card.bus.pending ?? card.bus.packets.length) > 0);
		release();
		card.board.runUntil(() => card.received(FXB.MSG_STATE).length === 60, 500);
		assert.equal(card.counter('LINK_ERRORS'), 0);
		assert.equal(card.counter('RX_LOST_SAMPLES'), 0);
	}
}

export function test_input_overrun_is_counted_and_the_clock_keeps_time() {
	const card = usbCard();

	card.subscribe(FXB.MSG_RX_AUDIO);
	card.board.run(30);
	const release = card.board.hang();

	card.board.run(200);
	release();
	card.board.run(50);
	assert(Math.abs(card.counter('RX_LOST_SAMPLES') - 200 * 48) <= 2 * 48);
	assert(Math.abs(cardTime(card) - card.board.samples) <= 3 * 48);
	assert.equal(gaps(card).length, 1);
}

export function test_noise_on_the_link_never_keys() {
	for (const card of [usbCard(), uartCard()]) {
		const random = seededRandom(11);

		card.query(FXB.MSG_IDENTITY);
		card.bus.write(Buffer.from(Array.from({ length: 12000 }, () => random() * 256)));
		assert(card.counter('LINK_ERRORS') > 20);
		assert.deepEqual(card.board.pttChanges, []);
	}
}

export function test_second_bus_waits_until_the_first_host_has_gone() {
	const usb = usbCard();

	usb.query(FXB.MSG_IDENTITY);
	const uart = uartCard(usb.board);

	assert.throws(() => uart.query(FXB.MSG_STATE), /ms passed/);
	usb.bus.suspend();
	usb.board.run(2);
	uart.set({ TXDELAY_MS: 100 });
	assert.deepEqual(usb.received(FXB.MSG_SETTINGS), []);
}

export function test_lamps() {
	const card = usbCard();
	const { board } = card;

	card.query(FXB.MSG_STATE);
	assert(lit(board, 25) && !lit(board, PINS.LAMP_CLIP) && !lit(board, PINS.LAMP_TX));
	board.play(tone(700, 32767, SAMPLE_HZ));
	board.runUntil(() => lit(board, PINS.LAMP_CLIP), 600);
	sendAudio(card, cardTime(card) + SAMPLE_HZ / 10, tone(1000, 1000, 480, FXB.AUDIO_HZ));
	board.runUntil(() => board.keyed, 200);
	assert(lit(board, PINS.LAMP_TX));
}
