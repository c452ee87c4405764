/* SPDX-License-Identifier: GPL-2.0-or-later WITH Linux-syscall-note */
/*
 * The faxboard card protocol, shared by firmware, driver and tools.
 * docs/protocol.md explains the exchanges.
 *
 * All fields are little-endian and naturally aligned. Reserved fields are
 * sent as zero and ignored. Receivers skip unknown types, and ignore extra
 * bytes after a message of fixed size, so that both can grow.
 */
#ifndef _UAPI_FAXBOARD_H
#define _UAPI_FAXBOARD_H

#if defined(__KERNEL__) || defined(__linux__)
#include <linux/types.h>
#else
#include <stdint.h>
typedef uint8_t __u8;
typedef uint16_t __le16;
typedef uint32_t __le32;
#endif

#define FXB_PROTOCOL_MAJOR 1
#define FXB_PROTOCOL_MINOR 1

/* Every "time" counts samples at this rate, and wraps after 24.8 hours. */
#define FXB_CLOCK_HZ 48000
#define FXB_AUDIO_HZ 12000
#define FXB_AUDIO_STEP (FXB_CLOCK_HZ / FXB_AUDIO_HZ)

#define FXB_MIN_FRAME 15 /* two addresses and a control byte */
#define FXB_MAX_FRAME 2048 /* bytes, without the FCS */
#define FXB_MAX_AUDIO 480 /* samples in one message */
#define FXB_MAX_VIDEO 1024 /* samples in one message */
#define FXB_MAX_SETTINGS 64 /* in one message */
#define FXB_MAX_MESSAGE 2112 /* bytes, with the header */

/* The card reports its state this often; the host shows life as often. */
#define FXB_HEARTBEAT_MS 250

/*
 * Byte streams (USB bulk, the UART, sockets) carry each message followed by
 * its HDLC FCS, low byte first, escaped as in SLIP and between END bytes.
 */
#define FXB_LINK_END 0xc0
#define FXB_LINK_ESC 0xdb
#define FXB_LINK_ESC_END 0xdc
#define FXB_LINK_ESC_ESC 0xdd
#define FXB_LINK_FCS_SIZE 2
#define FXB_LINK_MAX_SIZE(len) (2 * ((len) + FXB_LINK_FCS_SIZE) + 2)

/* 8N1 with RTS/CTS: divisor 1 of a 16C550 on a 14.7456 MHz crystal. */
#define FXB_UART_BAUD 921600

/* pid.codes' id for private testing; a build may set another. */
#ifndef FXB_USB_VENDOR
#define FXB_USB_VENDOR 0x1209
#endif
#ifndef FXB_USB_PRODUCT
#define FXB_USB_PRODUCT 0x0001
#endif
/* Vendor-class interface 0. These tell it from others on a shared id. */
#define FXB_USB_SUBCLASS 0x46
#define FXB_USB_PROTOCOL 0x42
#define FXB_USB_EP_OUT 0x01
#define FXB_USB_EP_IN 0x81

enum fxb_type {
	/* To the host. All are below 32, to fit a mask. */
	FXB_MSG_IDENTITY = 1,
	FXB_MSG_SETTINGS = 2,
	FXB_MSG_STATE = 3,
	FXB_MSG_COUNTERS = 4,
	FXB_MSG_RX_FRAME = 5,
	FXB_MSG_RX_AUDIO = 6,
	FXB_MSG_RX_VIDEO = 7,
	FXB_MSG_TX_DONE = 8,
	FXB_MSG_REFUSED = 9,
	FXB_MSG_OVERRUN = 10,
	FXB_MSG_RX_WIDE = 11, /* fxb_audio, at FXB_CLOCK_HZ */

	/* To the card. */
	FXB_CMD_KEEPALIVE = 0x80, /* header only */
	FXB_CMD_QUERY = 0x81, /* fxb_mask: the reports wanted, once */
	FXB_CMD_SUBSCRIBE = 0x82, /* fxb_mask: the streams wanted from now */
	FXB_CMD_SET = 0x83, /* fxb_settings; answered by all settings */
	FXB_CMD_TX_FRAME = 0x84,
	FXB_CMD_TX_AUDIO = 0x85,
	FXB_CMD_ABORT = 0x86, /* header only: unkey, drop what is queued */
	FXB_CMD_BOOTLOADER = 0x87,
};

#define FXB_MASK(type) (1U << (type))

/* What FXB_CMD_QUERY can ask for. They are sent in the order of their types. */
#define FXB_MASK_REPORTS                                                                     \
	(FXB_MASK(FXB_MSG_IDENTITY) | FXB_MASK(FXB_MSG_SETTINGS) | FXB_MASK(FXB_MSG_STATE) | \
	 FXB_MASK(FXB_MSG_COUNTERS))

/* What flows only when subscribed to. Answers always arrive. */
#define FXB_MASK_STREAMS                                                                     \
	(FXB_MASK(FXB_MSG_STATE) | FXB_MASK(FXB_MSG_RX_FRAME) | FXB_MASK(FXB_MSG_RX_AUDIO) | \
	 FXB_MASK(FXB_MSG_RX_VIDEO) | FXB_MASK(FXB_MSG_RX_WIDE))

struct fxb_header {
	__u8 type;
	__u8 reserved;
	__le16 length; /* bytes, with this header */
};

struct fxb_mask {
	struct fxb_header header;
	__le32 mask;
};

enum fxb_mode {
	FXB_MODE_AFSK1200 = 0,
	FXB_MODE_AFSK300 = 1,
	FXB_MODE_G3RUH9600 = 2,
	FXB_MODE_BPSK1200 = 3,
};

#define FXB_FEATURE_FRAMES 0x01
#define FXB_FEATURE_RX_AUDIO 0x02
#define FXB_FEATURE_TX_AUDIO 0x04
#define FXB_FEATURE_VIDEO 0x08
#define FXB_FEATURE_BOOTLOADER 0x10
#define FXB_FEATURE_WIDE_AUDIO 0x20

/* Also sent unasked by a card that has just started. */
struct fxb_identity {
	struct fxb_header header;
	__u8 major; /* a host refuses a major version that it does not know */
	__u8 minor;
	__u8 tx_slots; /* frames that may await FXB_MSG_TX_DONE */
	__u8 reserved;
	__le32 features;
	__le32 modes; /* a bit for each enum fxb_mode */
	__le16 max_frame;
	__le16 tx_window; /* audio samples that it can hold ahead of its clock */
	char name[24]; /* ASCII, padded with NUL but not always ended by it */
	char firmware[16];
	char serial[24];
};

enum fxb_key {
	FXB_SET_MODE = 0, /* enum fxb_mode */
	FXB_SET_TXDELAY_MS = 1,
	FXB_SET_PERSIST = 2, /* send when a random byte is at most this */
	FXB_SET_SLOT_MS = 3,
	FXB_SET_TAIL_MS = 4,
	FXB_SET_FULL_DUPLEX = 5,
	FXB_SET_TX_LEVEL = 6, /* percent of full scale */
	FXB_SET_RX_GAIN = 7, /* percent */
	FXB_SET_FRAME_LIMIT_S = 8, /* longest key-down for frames */
	FXB_SET_AUDIO_LIMIT_S = 9, /* longest key-down for audio */
	FXB_SET_HOST_TIMEOUT_MS = 10, /* silence that means the host is gone */
	FXB_SET_MARK_HZ = 11, /* AFSK 300 */
	FXB_SET_SPACE_HZ = 12,
	FXB_SET_CARRIER_HZ = 13, /* BPSK, on transmit */
	FXB_SET_FX25 = 14, /* check bytes on transmit: 0, 16, 32 or 64 */
	FXB_SET_REPAIR = 15, /* try the weakest bits against a bad FCS */
	FXB_SET_SCRAMBLE = 16, /* BPSK, on transmit */
	FXB_SET_MANCHESTER = 17, /* BPSK mode sends the PACSAT uplink */
};

struct fxb_setting {
	__le16 key;
	__le16 reserved;
	__le32 value;
};

/* FXB_CMD_SET takes effect whole, or is refused whole. */
struct fxb_settings {
	struct fxb_header header;
	struct fxb_setting item[FXB_MAX_SETTINGS]; /* as many as length holds */
};

#define FXB_STATE_CARRIER 0x01
#define FXB_STATE_PTT 0x02
#define FXB_STATE_CLIPPING 0x04
#define FXB_STATE_GUARD 0x08 /* resting after a key-down limit */
#define FXB_STATE_NO_AUDIO 0x10 /* a soft card has lost its sound device or keying line */
#define FXB_STATE_NO_PTT 0x20 /* with that: it is the keying line */

/* Sent on each change of flags, and each FXB_HEARTBEAT_MS. */
struct fxb_state {
	struct fxb_header header;
	__le32 time;
	__le16 flags;
	__le16 peak; /* of the input over the last heartbeat, 0 to 32767 */
	__le16 tx_lead; /* how far ahead of time audio must arrive, in ticks */
	__u8 tx_frames; /* awaiting FXB_MSG_TX_DONE */
	__u8 reserved;
};

enum fxb_counter {
	FXB_COUNT_RX_FRAMES = 0,
	FXB_COUNT_RX_BAD_FCS = 1,
	FXB_COUNT_RX_CORRECTED = 2, /* frames saved by FX.25 or by repair */
	FXB_COUNT_RX_LOST_SAMPLES = 3,
	FXB_COUNT_TX_FRAMES = 4,
	FXB_COUNT_TX_ABORTED = 5,
	FXB_COUNT_TX_LATE_SAMPLES = 6,
	FXB_COUNT_TX_UNDERRUNS = 7,
	FXB_COUNT_KEYED_MS = 8,
	FXB_COUNT_GUARD_TRIPS = 9,
	FXB_COUNT_HOST_TIMEOUTS = 10,
	FXB_COUNT_LINK_ERRORS = 11, /* damaged or malformed commands */
	FXB_COUNT_LINK_DROPS = 12, /* messages that the host had no room for */
};

#define FXB_MAX_COUNTERS 32

struct fxb_counters {
	struct fxb_header header;
	__le32 value[FXB_MAX_COUNTERS]; /* as many as length holds; they wrap */
};

#define FXB_FRAME_REPAIRED 0x01
#define FXB_FRAME_FX25 0x02
#define FXB_FRAME_SCRAMBLED 0x04 /* BPSK */
#define FXB_FRAME_NO_OFFSET 0x08 /* it could not be measured, and is given as 0 */

struct fxb_rx_frame {
	struct fxb_header header;
	__le32 time; /* of the closing flag */
	__le16 level; /* signed, 0.1 dB from a full-scale sine */
	__le16 twist; /* signed, 0.1 dB, high tone over low */
	__le16 offset; /* signed, Hz from the nominal tones or carrier */
	__u8 mode;
	__u8 flags;
	__u8 corrected; /* bytes by FX.25, or bits by repair */
	__u8 reserved[3];
	__u8 data[FXB_MAX_FRAME]; /* as many as length holds; no FCS */
};

struct fxb_tx_frame {
	struct fxb_header header;
	__le32 id; /* the host's own, echoed in FXB_MSG_TX_DONE */
	__u8 data[FXB_MAX_FRAME];
};

enum fxb_status {
	FXB_OK = 0,
	FXB_ERR_ABORTED = 1,
	FXB_ERR_HOST_GONE = 2,
	FXB_ERR_KEY_LIMIT = 3,
	FXB_ERR_FULL = 4, /* no slot, or audio beyond the window */
	FXB_ERR_LENGTH = 5,
	FXB_ERR_RANGE = 6,
	FXB_ERR_UNSUPPORTED = 7,
	FXB_ERR_BUSY = 8, /* another user has the transmitter */
	FXB_ERR_GAP = 9, /* its audio was broken on the way out */
	FXB_ERR_NO_PTT = 10, /* the radio could not be keyed, or kept so */
};

/* One for every FXB_CMD_TX_FRAME: it has left the air, or never will. */
struct fxb_tx_done {
	struct fxb_header header;
	__le32 id;
	__le32 time;
	__u8 status;
	__u8 reserved[3];
};

#define FXB_AUDIO_KEYED 0x01 /* received: our transmitter was on */
#define FXB_AUDIO_CLIPPED 0x02 /* received */
#define FXB_AUDIO_APPEND 0x04 /* to send: after the last block, or at once */
#define FXB_AUDIO_LAST 0x08 /* to send: unkey after this block */
#define FXB_AUDIO_GAP 0x10 /* received: part of what we were sending was lost */

/* Both ways. The card keys the transmitter while it has audio to play. */
struct fxb_audio {
	struct fxb_header header;
	__le32 time; /* of the first sample at the radio's jack */
	__le16 flags;
	__le16 reserved;
	__le16 sample[FXB_MAX_AUDIO]; /* signed; as many as length holds */
};

/* From the 1988 FaxBoard: 0 is black, 255 white. */
struct fxb_video {
	struct fxb_header header;
	__le32 time; /* of the first sample */
	__le16 step; /* ticks between samples */
	__le16 held; /* samples that stand in for missed readings */
	__u8 sample[FXB_MAX_VIDEO];
};

struct fxb_refused {
	struct fxb_header header;
	__u8 command;
	__u8 status;
	__le16 key; /* the setting at fault, for FXB_CMD_SET */
};

/* From the driver, in place of what a slow reader had no room for. */
struct fxb_overrun {
	struct fxb_header header;
	__le32 lost; /* messages */
};

#define FXB_BOOTLOADER_MAGIC 0x746f6f62 /* "boot" */

struct fxb_bootloader {
	struct fxb_header header;
	__le32 magic;
};

union fxb_message {
	struct fxb_header header;
	struct fxb_mask mask;
	struct fxb_identity identity;
	struct fxb_settings settings;
	struct fxb_state state;
	struct fxb_counters counters;
	struct fxb_rx_frame rx_frame;
	struct fxb_tx_frame tx_frame;
	struct fxb_tx_done tx_done;
	struct fxb_audio audio;
	struct fxb_video video;
	struct fxb_refused refused;
	struct fxb_overrun overrun;
	struct fxb_bootloader bootloader;
	__u8 bytes[FXB_MAX_MESSAGE];
};

#endif /* _UAPI_FAXBOARD_H */
