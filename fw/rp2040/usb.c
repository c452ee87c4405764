// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every endpoint has a single buffer, and no control transfer needs more than
 * one packet. All of this runs in the interrupt, or with the interrupt masked.
 */
#include "rp2040/usb.h"

#include <hardware/structs/timer.h>
#include <hardware/structs/usb.h>

#include "rp2040/usb_descriptors.h"
#include "uapi/faxboard.h"

#define BULK_ENDPOINT FXB_USB_EP_OUT
#define TYPE_BULK 2
#define PACKET_WORDS (USB_PACKET_SIZE / 4)

/* Erratum E15: offering bulk IN data late in a frame can hang the controller. */
#define FRAME_US 1000
#define FRAME_SAFE_US 780

static_assert(BULK_ENDPOINT == 1 && FXB_USB_EP_IN == (0x80 | BULK_ENDPOINT), "the EP1 bits below");

/* bRequest over bmRequestType. */
enum request {
	GET_DEVICE_STATUS = 0x0080,
	GET_INTERFACE_STATUS = 0x0081,
	GET_ENDPOINT_STATUS = 0x0082,
	CLEAR_ENDPOINT_FEATURE = 0x0102,
	SET_ENDPOINT_FEATURE = 0x0302,
	SET_ADDRESS = 0x0500,
	GET_DESCRIPTOR = 0x0680,
	GET_CONFIGURATION = 0x0880,
	SET_CONFIGURATION = 0x0900,
	GET_INTERFACE = 0x0a81,
	SET_INTERFACE = 0x0b01,
};

#define FEATURE_HALT 0
#define REQUEST_REFUSED (-1)

struct setup {
	uint16_t request;
	uint16_t value;
	uint16_t index;
	uint16_t length;
};

/* The controller's memory is copied a word at a time. */
union packet {
	uint32_t words[PACKET_WORDS];
	uint8_t bytes[USB_PACKET_SIZE];
	struct setup setup;
};

struct endpoint {
	io_rw_32 *control;
	io_rw_32 *buffer_control;
	io_rw_32 *buffer;
	uint32_t toggle; /* of the next packet */
	bool armed;
	bool halted;
};

static struct {
	const char *serial;
	uint8_t address;
	bool configured;
	uint32_t frame_start_us;
	struct endpoint in;
	struct endpoint out;
	uint32_t in_size; /* of the packet on offer, which stays queued until it is taken */
	bool in_unfinished; /* the host's transfer ends only with a short packet */
	struct port port;
} usb;

static void copy_words(io_rw_32 *to, const io_rw_32 *from, size_t size)
{
	for (size_t i = 0; 4 * i < size; i++)
		to[i] = from[i];
}

/* The controller's clock is slower: it must see the rest before it sees AVAIL. */
static void hand_over(io_rw_32 *buffer_control, uint32_t value)
{
	*buffer_control = value;
	wait_eight_cycles();
	*buffer_control = value | USB_BUF_CTRL_AVAIL;
}

static void endpoint_arm(struct endpoint *endpoint, uint32_t value)
{
	endpoint->armed = true;
	hand_over(endpoint->buffer_control, value | endpoint->toggle);
}

static void endpoint_done(struct endpoint *endpoint)
{
	endpoint->armed = false;
	endpoint->toggle ^= USB_BUF_CTRL_DATA1_PID;
}

static void endpoint_reset(struct endpoint *endpoint, bool halted)
{
	*endpoint->buffer_control = halted ? USB_BUF_CTRL_STALL : 0;
	endpoint->toggle = USB_BUF_CTRL_DATA0_PID;
	endpoint->armed = false;
	endpoint->halted = halted;
}

static void endpoint_enable(struct endpoint *endpoint, bool enabled)
{
	endpoint_reset(endpoint, false);
	*endpoint->control = (enabled ? EP_CTRL_ENABLE_BITS : 0) | EP_CTRL_INTERRUPT_PER_BUFFER |
			     TYPE_BULK << EP_CTRL_BUFFER_TYPE_LSB |
			     ((uintptr_t)endpoint->buffer - USBCTRL_DPRAM_BASE);
}

static bool endpoint_idle(const struct endpoint *endpoint)
{
	return usb.configured && !endpoint->armed && !endpoint->halted;
}

static bool late_in_frame(void)
{
	uint32_t elapsed_us = timer_hw->timerawl - usb.frame_start_us;

	return elapsed_us >= FRAME_SAFE_US && elapsed_us <= FRAME_US;
}

static void offer_to_host(void)
{
	uint32_t queued = queue_used(&usb.port.to_host);
	union packet packet;

	if (!endpoint_idle(&usb.in) || (!queued && !usb.in_unfinished) || late_in_frame())
		return;

	usb.in_size = queued < USB_PACKET_SIZE ? queued : USB_PACKET_SIZE;
	queue_peek(&usb.port.to_host, packet.bytes, usb.in_size);
	copy_words(usb.in.buffer, packet.words, usb.in_size);
	endpoint_arm(&usb.in, USB_BUF_CTRL_FULL | usb.in_size);
}

static void taken_by_host(void)
{
	queue_drop(&usb.port.to_host, usb.in_size);
	usb.in_unfinished = usb.in_size == USB_PACKET_SIZE;
	endpoint_done(&usb.in);
}

static void sent_by_host(void)
{
	size_t size = *usb.out.buffer_control & USB_BUF_CTRL_LEN_MASK;
	union packet packet;

	if (size <= USB_PACKET_SIZE) {
		copy_words(packet.words, usb.out.buffer, size);
		queue_put(&usb.port.from_host, packet.bytes, size);
	}
	endpoint_done(&usb.out);
}

/* While there is no room for a packet, the controller answers the host with NAK. */
static void arm_bulk_endpoints(void)
{
	if (endpoint_idle(&usb.out) && queue_room(&usb.port.from_host) >= USB_PACKET_SIZE)
		endpoint_arm(&usb.out, USB_PACKET_SIZE);
	offer_to_host();
}

static void lose_host(void)
{
	usb.port.lost_at = usb.port.from_host.written;
	usb.port.lost = true;
}

/* Whoever comes next gets nothing that was meant for the last user. */
static void configure(bool configured)
{
	usb.configured = configured;
	endpoint_enable(&usb.in, configured);
	endpoint_enable(&usb.out, configured);
	usb_hw->buf_status = USB_BUFF_STATUS_EP1_IN_BITS | USB_BUFF_STATUS_EP1_OUT_BITS;
	queue_drop(&usb.port.to_host, queue_used(&usb.port.to_host));
	usb.in_unfinished = false;
	lose_host();
}

/* Each of the three functions that answer requests returns the size of @reply. */
static int answer_endpoint(const struct setup *setup, uint8_t *reply)
{
	struct endpoint *endpoint = setup->index == FXB_USB_EP_IN ? &usb.in : &usb.out;
	bool control = (setup->index & ~0x80) == 0;
	bool bulk = usb.configured && (setup->index & ~0x80) == BULK_ENDPOINT;

	if (setup->request == GET_ENDPOINT_STATUS && (control || bulk)) {
		reply[0] = bulk && endpoint->halted;
		return 2;
	}
	if (!bulk || setup->value != FEATURE_HALT)
		return REQUEST_REFUSED;
	endpoint_reset(endpoint, setup->request == SET_ENDPOINT_FEATURE);
	return 0;
}

static int answer_interface(const struct setup *setup)
{
	if (!usb.configured || setup->index || setup->value)
		return REQUEST_REFUSED;
	if (setup->request == SET_INTERFACE) {
		configure(true);
		return 0;
	}
	return setup->request == GET_INTERFACE ? 1 : 2;
}

/* @reply comes filled with zeros. */
static int answer(const struct setup *setup, uint8_t *reply)
{
	size_t size;

	switch (setup->request) {
	case GET_DEVICE_STATUS:
		return 2;
	case GET_DESCRIPTOR:
		size = usb_descriptor(reply, setup->value, usb.serial);
		return size ? (int)size : REQUEST_REFUSED;
	case SET_ADDRESS:
		usb.address = setup->value & USB_ADDR_ENDP_ADDRESS_BITS;
		return 0;
	case GET_CONFIGURATION:
		reply[0] = usb.configured ? USB_CONFIGURATION : 0;
		return 1;
	case SET_CONFIGURATION:
		if (setup->value && setup->value != USB_CONFIGURATION)
			return REQUEST_REFUSED;
		configure(setup->value);
		return 0;
	case GET_INTERFACE_STATUS:
	case GET_INTERFACE:
	case SET_INTERFACE:
		return answer_interface(setup);
	case GET_ENDPOINT_STATUS:
	case CLEAR_ENDPOINT_FEATURE:
	case SET_ENDPOINT_FEATURE:
		return answer_endpoint(setup, reply);
	default:
		return REQUEST_REFUSED;
	}
}

static void handle_setup(void)
{
	io_rw_32 *in = &usb_dpram->ep_buf_ctrl[0].in, *out = &usb_dpram->ep_buf_ctrl[0].out;
	union packet request, reply = { 0 };
	int size;

	copy_words(request.words, (io_rw_32 *)usb_dpram->setup_packet, sizeof(request.setup));
	*in = 0;
	*out = 0;

	size = answer(&request.setup, reply.bytes);
	if (size == REQUEST_REFUSED) {
		usb_hw->ep_stall_arm = USB_EP_STALL_ARM_EP0_IN_BITS | USB_EP_STALL_ARM_EP0_OUT_BITS;
		*in = USB_BUF_CTRL_STALL;
		*out = USB_BUF_CTRL_STALL;
		return;
	}

	/* An empty packet is the status stage. After data, the host sends that. */
	if (size > request.setup.length)
		size = request.setup.length;
	copy_words((io_rw_32 *)usb_dpram->ep0_buf_a, reply.words, size);
	hand_over(in, USB_BUF_CTRL_DATA1_PID | USB_BUF_CTRL_FULL | size);
	if (size)
		hand_over(out, USB_BUF_CTRL_DATA1_PID);
}

static void handle_buffers(void)
{
	uint32_t done = usb_hw->buf_status;

	usb_hw->buf_status = done;

	/* A new address applies only once the status stage of its request is over. */
	if (done & USB_BUFF_STATUS_EP0_IN_BITS)
		usb_hw->dev_addr_ctrl = usb.address;
	if (done & USB_BUFF_STATUS_EP1_IN_BITS && usb.in.armed)
		taken_by_host();
	if (done & USB_BUFF_STATUS_EP1_OUT_BITS && usb.out.armed)
		sent_by_host();
}

void usb_interrupt(void)
{
	uint32_t causes = usb_hw->ints;

	if (causes & USB_INTS_DEV_SOF_BITS) {
		usb.frame_start_us = timer_hw->timerawl;
		(void)usb_hw->sof_rd; /* reading it clears the cause */
	}
	if (causes & USB_INTS_BUFF_STATUS_BITS)
		handle_buffers();
	if (causes & USB_INTS_BUS_RESET_BITS) {
		usb_hw->sie_status = USB_SIE_STATUS_BUS_RESET_BITS;
		usb.address = 0;
		usb_hw->dev_addr_ctrl = 0;
		configure(false);
	}
	if (causes & USB_INTS_SETUP_REQ_BITS) {
		usb_hw->sie_status = USB_SIE_STATUS_SETUP_REC_BITS;
		handle_setup();
	}
	/* A card that has other power sees an unplugged cable as this too. */
	if (causes & USB_INTS_DEV_SUSPEND_BITS) {
		usb_hw->sie_status = USB_SIE_STATUS_SUSPENDED_BITS;
		lose_host();
	}
	arm_bulk_endpoints();
}

static void usb_pump(void)
{
	irq_mask(USBCTRL_IRQ);
	arm_bulk_endpoints();
	irq_unmask(USBCTRL_IRQ);
}

struct port *usb_start(const char *serial)
{
	io_rw_32 *memory = (io_rw_32 *)usb_dpram, *buffers = (io_rw_32 *)usb_dpram->epx_data;

	restart_blocks(RESETS_RESET_USBCTRL_BITS | RESETS_RESET_TIMER_BITS);
	for (size_t i = 0; i < USB_DPRAM_SIZE / sizeof(*memory); i++)
		memory[i] = 0;

	usb.serial = serial;
	usb.port.pump = usb_pump;
	usb.in.control = &usb_dpram->ep_ctrl[BULK_ENDPOINT - 1].in;
	usb.in.buffer_control = &usb_dpram->ep_buf_ctrl[BULK_ENDPOINT].in;
	usb.in.buffer = buffers;
	usb.out.control = &usb_dpram->ep_ctrl[BULK_ENDPOINT - 1].out;
	usb.out.buffer_control = &usb_dpram->ep_buf_ctrl[BULK_ENDPOINT].out;
	usb.out.buffer = buffers + PACKET_WORDS;

	/* The Pico does not wire VBUS to the controller, so we say that it is there. */
	usb_hw->muxing = USB_USB_MUXING_TO_PHY_BITS | USB_USB_MUXING_SOFTCON_BITS;
	usb_hw->pwr = USB_USB_PWR_VBUS_DETECT_BITS | USB_USB_PWR_VBUS_DETECT_OVERRIDE_EN_BITS;
	usb_hw->main_ctrl = USB_MAIN_CTRL_CONTROLLER_EN_BITS;
	usb_hw->inte = USB_INTS_BUFF_STATUS_BITS | USB_INTS_BUS_RESET_BITS |
		       USB_INTS_SETUP_REQ_BITS | USB_INTS_DEV_SUSPEND_BITS | USB_INTS_DEV_SOF_BITS;
	irq_start(USBCTRL_IRQ, PRIORITY_USB);
	usb_hw->sie_ctrl = USB_SIE_CTRL_EP0_INT_1BUF_BITS | USB_SIE_CTRL_PULLUP_EN_BITS;
	return &usb.port;
}
