// SPDX-License-Identifier: GPL-2.0-or-later
/* An AGWPE server with one radio port. */
#include "net/host/agwpe.h"

#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "core/link/wire.h"
#include "net/host/session.h"

/* Clients decide by the version what they may ask. This is the last AGW release. */
#define VERSION_MAJOR 2005
#define VERSION_MINOR 127

#define TIME_UNIT_MS 10
#define BAUD_CODE_1200 0
#define BAUD_CODE_9600 3
#define TRAFFIC_NOT_MEASURED 0xff

/* Past this, the client's requests wait until it has read our answers. */
#define MAX_UNREAD_ANSWERS (2 * SESSION_MAX_UNREAD)

struct agwpe {
	struct session session;
	bool raw_monitor;
	bool text_monitor;
};

struct request {
	struct agwpe_header header;
	const uint8_t *data;
	size_t size;
};

static struct agwpe *agwpe_of(struct station_user *user)
{
	return container_of(user, struct agwpe, session.user);
}

static void heard(struct station_user *user, const struct reception *reception)
{
	struct agwpe *agwpe = agwpe_of(user);
	const struct frame *frame = reception->frame;
	struct buffer *out = &agwpe->session.out;

	if (!(agwpe->raw_monitor || agwpe->text_monitor) || !session_keeps_up(&agwpe->session))
		return;

	if (agwpe->raw_monitor) {
		struct agwpe_header header = { .kind = 'K' };
		uint8_t data[1 + FXB_MAX_FRAME] = { 0 };

		if (frame)
			header = agwpe_header('K', &frame->route.source, &frame->route.destination);
		memcpy(data + 1, reception->data, reception->size);
		agwpe_put(out, header, data, 1 + reception->size);
	}
	if (agwpe->text_monitor && frame)
		agwpe_put_monitor(out, frame, false);
}

static void sent(struct station_user *user, const struct outgoing *outgoing)
{
	struct agwpe *agwpe = agwpe_of(user);
	struct frame frame;

	if (agwpe->text_monitor &&
	    frame_unpack(&frame, outgoing->data, outgoing->size) == FRAME_VALID &&
	    session_keeps_up(&agwpe->session))
		agwpe_put_monitor(&agwpe->session.out, &frame, true);
}

static void put_link_news(struct session *session, char kind, const struct route *route,
			  const char *news)
{
	char text[64];
	int length = snprintf(text, sizeof(text), "*** %s %s\r", news,
			      callsign_format(&route->destination).text);

	agwpe_put(&session->out, agwpe_header(kind, &route->destination, &route->source), text,
		  length + 1);
}

static void link_connected(void *context, struct link *link)
{
	struct session *session = &agwpe_of(context)->session;

	put_link_news(session, 'C', &link->route,
		      link->incoming ? "CONNECTED To Station" : "CONNECTED With Station");
}

static void link_received(void *context, struct link *link, uint8_t pid, const uint8_t *data,
			  size_t size)
{
	struct session *session = &agwpe_of(context)->session;
	struct agwpe_header header =
		agwpe_header('D', &link->route.destination, &link->route.source);

	header.pid = pid;
	if (size)
		agwpe_put(&session->out, header, data, size);
	link_set_busy(link, session->out.size >= SESSION_MAX_UNREAD);
}

static void link_ended(void *context, struct link *link, enum link_end reason)
{
	struct session *session = &agwpe_of(context)->session;

	put_link_news(session, 'd', &link->route,
		      reason == LINK_END_TIMEOUT ? "DISCONNECTED RETRYOUT With" :
						   "DISCONNECTED From Station");
	/* The protocol has no way to say this. */
	if (reason > LINK_END_REMOTE || link->queued)
		host_notice(session->host,
			    "link from %s to %s: %s; %u frames were not acknowledged",
			    callsign_format(&link->route.source).text,
			    callsign_format(&link->route.destination).text, link_end_text(reason),
			    link->queued);
}

static const struct link_events link_events = { link_connected, link_received, link_ended };

/* Answers with the request's own port and callsigns. */
static void answer(struct session *session, const struct request *request, const void *data,
		   size_t size)
{
	agwpe_put(&session->out, request->header, data, size);
}

static void answer_count(struct session *session, const struct request *request, uint32_t count)
{
	__le32 value = fxb_le32(count);

	answer(session, request, &value, sizeof(value));
}

static void answer_version(struct session *session, const struct request *request)
{
	__le32 version[] = { fxb_le32(VERSION_MAJOR), fxb_le32(VERSION_MINOR) };

	answer(session, request, version, sizeof(version));
}

static void answer_ports(struct session *session, const struct request *request)
{
	char text[128] = "";

	append(text, sizeof(text), "1;Port1 %.100s;", session->modem->name);
	answer(session, request, text, strlen(text) + 1);
}

static void answer_port_details(struct session *session, const struct request *request)
{
	const struct modem_control *modem = session->modem;
	const struct link_table *links = station_links(session->station);
	bool fast = modem->get(modem->context, FXB_SET_MODE) == FXB_MODE_G3RUH9600;
	uint8_t details[12] = {
		fast ? BAUD_CODE_9600 : BAUD_CODE_1200,
		TRAFFIC_NOT_MEASURED,
		MIN(modem->get(modem->context, FXB_SET_TXDELAY_MS) / TIME_UNIT_MS, UINT8_MAX),
		MIN(modem->get(modem->context, FXB_SET_TAIL_MS) / TIME_UNIT_MS, UINT8_MAX),
		modem->get(modem->context, FXB_SET_PERSIST),
		MIN(modem->get(modem->context, FXB_SET_SLOT_MS) / TIME_UNIT_MS, UINT8_MAX),
		links->config.window,
		links->link_count,
	};

	answer(session, request, details, sizeof(details));
}

static int parse_call(struct callsign *call, const void *field, struct error *err)
{
	char text[AGWPE_CALL_SIZE + 1] = "";

	memcpy(text, field, AGWPE_CALL_SIZE);
	text[strcspn(text, " ")] = '\0';
	return callsign_parse(call, text, err);
}

static int check_port(const struct request *request, struct error *err)
{
	if (request->header.port)
		return fail(err, "there is one radio port: use the first, numbered 0");
	return 0;
}

/* With @has_path, takes the list of digipeaters off the front of the data. */
static int parse_route(struct route *route, struct request *request, bool has_path,
		       struct error *err)
{
	size_t path_size;

	*route = (struct route){ 0 };
	if (check_port(request, err) || parse_call(&route->source, request->header.from, err) ||
	    parse_call(&route->destination, request->header.to, err))
		return -1;
	if (!has_path)
		return 0;

	if (!request->size || request->data[0] > FRAME_MAX_VIA)
		return fail(err, "a path has at most %d digipeaters, after their count",
			    FRAME_MAX_VIA);
	path_size = 1 + request->data[0] * AGWPE_CALL_SIZE;
	if (request->size < path_size)
		return fail(err, "the list of digipeaters is shorter than its count");

	for (; route->via_count < request->data[0]; route->via_count++)
		if (parse_call(&route->via[route->via_count],
			       request->data + 1 + route->via_count * AGWPE_CALL_SIZE, err))
			return -1;
	request->data += path_size;
	request->size -= path_size;
	return 0;
}

/* Clients differ on which of the two callsigns comes first. */
static struct link *find_link(struct session *session, struct request *request)
{
	const struct link_table *links = station_links(session->station);
	struct link *link;
	struct route route;
	struct error err;

	if (parse_route(&route, request, false, &err))
		return NULL;

	link = link_table_find(links, &route.source, &route.destination);
	if (!link || !link_belongs_to(link, &session->user))
		link = link_table_find(links, &route.destination, &route.source);
	return link && link_belongs_to(link, &session->user) ? link : NULL;
}

static uint8_t pid_of(const struct request *request)
{
	return request->header.pid ? request->header.pid : PID_TEXT;
}

static int register_call(struct session *session, const struct request *request, struct error *err)
{
	struct link_listener listener = { .events = &link_events,
					  .context = &session->user,
					  .max_links = LINK_TABLE_MAX_LINKS };
	uint8_t accepted =
		!check_port(request, err) && !parse_call(&listener.call, request->header.from, err);

	if (accepted && !link_table_listen(station_links(session->station), &listener)) {
		error_set(err, false, "%s is registered by another client, or %d callsigns are",
			  callsign_format(&listener.call).text, LINK_TABLE_MAX_CALLS);
		accepted = false;
	}
	answer(session, request, &accepted, sizeof(accepted));
	return accepted ? 0 : -1;
}

static int unregister_call(struct session *session, const struct request *request,
			   struct error *err)
{
	struct callsign call;

	if (parse_call(&call, request->header.from, err))
		return -1;
	link_table_unlisten(station_links(session->station), &session->user, &call);
	return 0;
}

/* So that a client never waits for a link that does not exist. */
static void answer_no_link(struct session *session, const struct request *request)
{
	struct agwpe_header header = { .port = request->header.port, .kind = 'd' };
	char text[64] = "";

	memcpy(header.from, request->header.to, AGWPE_CALL_SIZE);
	memcpy(header.to, request->header.from, AGWPE_CALL_SIZE);
	append(text, sizeof(text), "*** DISCONNECTED From Station %.10s\r", header.from);
	agwpe_put(&session->out, header, text, strlen(text) + 1);
}

static int call(struct session *session, struct request *request, struct error *err)
{
	struct link_table *links = station_links(session->station);
	struct route route;
	struct link *link;

	if (!parse_route(&route, request, request->header.kind == 'v', err)) {
		if (link_table_connect(links, &route, &link_events, &session->user, err))
			return 0;
		/* The client would take an answer to mean that its live link had ended. */
		link = link_table_find(links, &route.source, &route.destination);
		if (link && link_belongs_to(link, &session->user))
			return -1;
	}
	answer_no_link(session, request);
	return -1;
}

static void hang_up(struct session *session, struct request *request)
{
	struct link *link = find_link(session, request);

	if (link)
		link_close(link);
	else
		answer_no_link(session, request);
}

static int send_unproto(struct session *session, struct request *request, struct error *err)
{
	struct route route;
	struct frame frame;

	if (parse_route(&route, request, request->header.kind == 'V', err))
		return -1;
	frame = frame_ui(&route, pid_of(request), request->data, request->size);
	if (!station_send(session->station, &session->user, &frame))
		return fail(err, "a frame is at most %d bytes", FXB_MAX_FRAME);
	return 0;
}

/* The frame follows a byte that stands where KISS has its type. */
static int send_raw(struct session *session, const struct request *request, struct error *err)
{
	if (check_port(request, err))
		return -1;
	if (!request->size || !station_send_bytes(session->station, &session->user,
						  request->data + 1, request->size - 1, 0))
		return fail(err, "a frame is %d to %d bytes", FXB_MIN_FRAME, FXB_MAX_FRAME);
	return 0;
}

static int obey(struct agwpe *agwpe, struct request *request, struct error *err)
{
	struct session *session = &agwpe->session;
	const struct link *link;

	switch (request->header.kind) {
	case 'R':
		answer_version(session, request);
		return 0;
	case 'G':
		answer_ports(session, request);
		return 0;
	case 'g':
		answer_port_details(session, request);
		return 0;
	case 'X':
		return register_call(session, request, err);
	case 'x':
		return unregister_call(session, request, err);
	case 'C':
	case 'c':
	case 'v':
		return call(session, request, err);
	case 'd':
		hang_up(session, request);
		return 0;
	case 'Y':
		link = find_link(session, request);
		answer_count(session, request, link ? link->queued : 0);
		return 0;
	case 'y':
		answer_count(session, request, station_backlog(session->station));
		return 0;
	case 'M':
	case 'V':
		return send_unproto(session, request, err);
	case 'K':
		return send_raw(session, request, err);
	case 'k':
		agwpe->raw_monitor = !agwpe->raw_monitor;
		return 0;
	case 'm':
		agwpe->text_monitor = !agwpe->text_monitor;
		return 0;
	default: /* 'P' among them: there is no login */
		return 0;
	}
}

/* False if the request has to wait for room. */
static bool try_request(struct agwpe *agwpe, struct request *request)
{
	struct session *session = &agwpe->session;
	char kind = request->header.kind;
	struct error err;

	if (kind == 'D') {
		struct link *link = find_link(session, request);

		return !link || link_write(link, pid_of(request), request->data, request->size);
	}
	if (strchr("MVK", kind) && !station_has_room(session->station, &session->user))
		return false;
	if (obey(agwpe, request, &err))
		session_warn(session, "request '%c' refused: %s", kind, err.text);
	return true;
}

static bool work(struct session *session)
{
	struct agwpe *agwpe = container_of(session, struct agwpe, session);
	struct request request;

	if (session->out.size < SESSION_MAX_UNREAD / 2)
		link_table_set_busy(station_links(session->station), &session->user, false);

	while (session->in.size >= sizeof(request.header)) {
		size_t size;

		memcpy(&request.header, session->in.data, sizeof(request.header));
		request.data = session->in.data + sizeof(request.header);
		request.size = fxb_le32(request.header.size);
		size = sizeof(request.header) + request.size;

		/* Messages have no frame around them, so there is no finding the next one. */
		if (request.size > AGWPE_MAX_DATA) {
			session->ended = true;
			session_warn(session, "this is not AGWPE, or a message is over %d bytes",
				     AGWPE_MAX_DATA);
			return false;
		}
		if (session->in.size < size)
			break;
		if (session->out.size >= MAX_UNREAD_ANSWERS || !try_request(agwpe, &request))
			return false;
		buffer_drop(&session->in, size);
	}
	return true;
}

const struct session_protocol agwpe_protocol = {
	.name = "AGWPE",
	.size = sizeof(struct agwpe),
	.user = { heard, sent },
	.work = work,
};
