// SPDX-License-Identifier: GPL-2.0-or-later
/* The ISA card: the link's byte stream through a 16C550, with automatic RTS/CTS. */
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/io.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/serial_reg.h>

#include "link.h"

#define NAME "faxboard-isa"
#define MAX_ISA_CARDS 4
#define PORT_COUNT 8
#define FIFO_SIZE 16
#define RX_TRIGGER 14
#define BAUD_DIVISOR 1 /* FXB_UART_BAUD, from the card's crystal */
#define IIR_FIFOS_WORK 0xc0
#define MAX_PASSES 256 /* of one interrupt */
#define PROBE_TIMEOUT (5 * HZ)
#define DRAIN_TIMEOUT_MS 500

static unsigned short io[MAX_ISA_CARDS];
static unsigned int io_count;
module_param_hw_array(io, ushort, ioport, &io_count, 0444);
MODULE_PARM_DESC(io, "Ports of the ISA cards, such as 0x300 (none)");

static unsigned int irq[MAX_ISA_CARDS] = { 5 };
module_param_hw_array(irq, uint, irq, NULL, 0444);
MODULE_PARM_DESC(irq, "Their interrupts (5 for the first)");

static struct platform_device *isa_devices[MAX_ISA_CARDS];

struct fxb_isa {
	unsigned int base;
	unsigned int irq;
	bool interrupted; /* ever */
	bool sending; /* the last look at the outbox found something */
	struct fxb_link link;
};

/* ISA interrupts are edges. This makes a new one for whatever is pending, or for an empty FIFO. */
static void isa_kick(void *bus_data)
{
	struct fxb_isa *isa = bus_data;

	outb(0, isa->base + UART_IER);
	outb(UART_IER_RDI | UART_IER_THRI, isa->base + UART_IER);
}

static const struct fxb_bus isa_bus = { .name = "isa", .kick = isa_kick };

static void read_fifo(struct fxb_isa *isa, bool at_trigger)
{
	u8 bytes[FIFO_SIZE];
	size_t size = 0;

	if (at_trigger) {
		size = RX_TRIGGER;
		insb(isa->base + UART_RX, bytes, size);
	} else {
		while (size < FIFO_SIZE && inb(isa->base + UART_LSR) & UART_LSR_DR)
			bytes[size++] = inb(isa->base + UART_RX);
	}
	fxb_link_receive(&isa->link, bytes, size);
}

static void fill_fifo(struct fxb_isa *isa)
{
	u8 bytes[FIFO_SIZE];
	size_t size;

	WRITE_ONCE(isa->sending, true);
	size = fxb_link_take(&isa->link, bytes, sizeof(bytes));
	if (size)
		outsb(isa->base + UART_TX, bytes, size);
	else
		WRITE_ONCE(isa->sending, false);
}

static irqreturn_t isa_interrupt(int number, void *data)
{
	struct fxb_isa *isa = data;
	int pass;

	WRITE_ONCE(isa->interrupted, true);
	for (pass = 0; pass < MAX_PASSES; pass++) {
		u8 cause = inb(isa->base + UART_IIR);

		if (cause & UART_IIR_NO_INT)
			return IRQ_RETVAL(pass);

		cause &= UART_IIR_ID | UART_IIR_RX_TIMEOUT;
		if (cause == UART_IIR_THRI)
			fill_fifo(isa);
		else
			read_fifo(isa, cause == UART_IIR_RDI);
	}
	isa_kick(isa);
	return IRQ_HANDLED;
}

static bool scratch_holds(unsigned int base, u8 value)
{
	outb(value, base + UART_SCR);
	inb(base + UART_LSR); /* so that a floating bus cannot echo it */
	return inb(base + UART_SCR) == value;
}

/* Returns what is wrong, or NULL. Nothing is written until the reads look like a UART's. */
static const char *check_uart(unsigned int base)
{
	u8 iir = inb(base + UART_IIR), mcr = inb(base + UART_MCR);

	if (iir == 0xff && mcr == 0xff)
		return "nothing is there";
	if (iir & 0x30 || mcr & 0xc0 ||
	    !(inb(base + UART_LSR) & UART_LSR_THRE || iir & IIR_FIFOS_WORK) ||
	    !scratch_holds(base, 0x5a) || !scratch_holds(base, 0xa5))
		return "another kind of device is there";

	outb(0, base + UART_LCR);
	outb(UART_FCR_ENABLE_FIFO, base + UART_FCR);
	if ((inb(base + UART_IIR) & IIR_FIFOS_WORK) != IIR_FIFOS_WORK)
		return "a UART with no FIFO is there";
	return NULL;
}

static void set_up_uart(unsigned int base)
{
	outb(UART_LCR_DLAB, base + UART_LCR);
	outb(BAUD_DIVISOR, base + UART_DLL);
	outb(0, base + UART_DLM);
	outb(UART_LCR_WLEN8, base + UART_LCR);
	outb(0, base + UART_IER);
	outb(UART_FCR_ENABLE_FIFO | UART_FCR_CLEAR_RCVR | UART_FCR_CLEAR_XMIT | UART_FCR_TRIGGER_14,
	     base + UART_FCR);
	outb(UART_MCR_AFE | UART_MCR_RTS | UART_MCR_DTR | UART_MCR_OUT2, base + UART_MCR);
}

static int isa_start(struct device *dev)
{
	struct fxb_isa *isa = dev_get_drvdata(dev);

	set_up_uart(isa->base);
	enable_irq(isa->irq);
	fxb_card_start(isa->link.card);
	return 0;
}

static bool has_drained(struct fxb_isa *isa)
{
	return !fxb_card_has_commands(isa->link.card) && !READ_ONCE(isa->sending) &&
	       inb(isa->base + UART_LSR) & UART_LSR_TEMT;
}

static int isa_stop(struct device *dev)
{
	struct fxb_isa *isa = dev_get_drvdata(dev);
	unsigned long deadline = jiffies + msecs_to_jiffies(DRAIN_TIMEOUT_MS);

	fxb_card_halt(isa->link.card);
	while (!has_drained(isa) && time_before(jiffies, deadline))
		usleep_range(1000, 2000);

	disable_irq(isa->irq);
	outb(0, isa->base + UART_IER);
	outb(0, isa->base + UART_MCR);
	return 0;
}

static void isa_remove(void *dev)
{
	struct fxb_isa *isa = dev_get_drvdata(dev);

	isa_stop(dev);
	fxb_card_remove(isa->link.card);
	fxb_card_put(isa->link.card);
}

static void isa_shutdown(struct platform_device *device)
{
	isa_stop(&device->dev);
}

static int claim_hardware(struct device *dev, struct fxb_isa *isa)
{
	const char *fault;

	if (!devm_request_region(dev, isa->base, PORT_COUNT, NAME)) {
		dev_err(dev, "port %#x belongs to another driver: see /proc/ioports\n", isa->base);
		return -ENODEV;
	}

	fault = check_uart(isa->base);
	if (fault) {
		dev_err(dev, "no card at port %#x: %s; check io= against the card\n", isa->base,
			fault);
		return -ENODEV;
	}

	if (!isa->irq ||
	    devm_request_irq(dev, isa->irq, isa_interrupt, IRQF_NO_AUTOEN, NAME, isa)) {
		dev_err(dev, "cannot have IRQ %u: give irq= one that /proc/interrupts lacks\n",
			isa->irq);
		return -ENODEV;
	}
	return 0;
}

static int isa_probe(struct platform_device *device)
{
	struct device *dev = &device->dev;
	struct fxb_isa *isa = devm_kzalloc(dev, sizeof(*isa), GFP_KERNEL);
	int err;

	if (!isa)
		return -ENOMEM;

	isa->base = io[device->id];
	isa->irq = irq[device->id];
	err = claim_hardware(dev, isa);
	if (err)
		return err;

	isa->link.card = fxb_card_create(dev, &isa_bus, isa);
	if (!isa->link.card)
		return -ENOMEM;

	dev_set_drvdata(dev, isa);
	isa_start(dev);
	err = devm_add_action_or_reset(dev, isa_remove, dev);
	if (!err)
		err = fxb_card_wait(isa->link.card, PROBE_TIMEOUT);
	if (err != -ETIMEDOUT)
		return err;

	if (READ_ONCE(isa->interrupted))
		dev_err(dev,
			"the UART at port %#x does not answer as a card: check io= and the firmware\n",
			isa->base);
	else
		dev_err(dev, "no interrupt from port %#x on IRQ %u: check irq= against the card\n",
			isa->base, isa->irq);
	return -ENODEV;
}

static DEFINE_SIMPLE_DEV_PM_OPS(isa_pm, isa_stop, isa_start);

/* Not an isa_driver: few kernels are built with that bus. */
static struct platform_driver isa_driver = {
	.probe = isa_probe,
	.shutdown = isa_shutdown,
	.driver = {
		.name = NAME,
		.pm = pm_sleep_ptr(&isa_pm),
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
	},
};

void fxb_isa_exit(void)
{
	int i;

	for (i = 0; i < MAX_ISA_CARDS; i++)
		platform_device_unregister(isa_devices[i]);
	platform_driver_unregister(&isa_driver);
}

/* A card that was asked for and is not there fails the load, so that it is noticed. */
int __init fxb_isa_init(void)
{
	int err = platform_driver_register(&isa_driver);
	int i;

	if (err)
		return err;

	for (i = 0; i < io_count && io[i]; i++) {
		isa_devices[i] = platform_device_register_simple(NAME, i, NULL, 0);
		if (IS_ERR(isa_devices[i]) || !isa_devices[i]->dev.driver) {
			fxb_isa_exit();
			return -ENODEV;
		}
	}
	return 0;
}
