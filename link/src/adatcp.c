/* The client's side of ADATCP. Frame headers are big-endian; all else is as it lies in memory. */
#include "link.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define CONNECT_SECONDS 10

enum { HEADER = 40, CONNECT_BYTES = 112, ACBX_START = 64, ABDS_START = 256 };
enum { CONNECT_REQUEST = 1, CONNECT_REPLY = 2, DATA_REQUEST = 7, DATA_REPLY = 8, CALL = 1 };

/* In milliseconds of the monotonic clock; 0 is never. */
typedef int64_t deadline_t;

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000LL + time.tv_nsec / 1000000;
}

/* Goes on after a signal. */
static bool await(int socket, short event, deadline_t deadline) {
  for (;;) {
    int64_t left = deadline ? deadline - now() : -1;
    if (deadline && left <= 0) return false;
    int ready = poll(&(struct pollfd){.fd = socket, .events = event}, 1, left > 60000 ? 60000 : (int)left);
    if (ready > 0) return true;
    if (ready < 0 && errno != EINTR) return false;
  }
}

static bool transfer(int socket, short direction, void *start, size_t bytes, deadline_t deadline) {
  for (char *at = start; bytes > 0;) {
    ssize_t done = direction == POLLOUT ? send(socket, at, bytes, MSG_NOSIGNAL) : recv(socket, at, bytes, 0);
    if (done > 0) {
      at += done;
      bytes -= (size_t)done;
    } else if (done == 0 || (errno != EINTR && errno != EAGAIN) || !await(socket, direction, deadline)) {
      return false;
    }
  }
  return true;
}

static void put_big(unsigned char *at, uint32_t value) { memcpy(at, &(uint32_t){htonl(value)}, 4); }

static void put_own(unsigned char *at, uint32_t value) { memcpy(at, &value, 4); }

static uint32_t get_own(const unsigned char *at) {
  uint32_t value;
  memcpy(&value, at, 4);
  return value;
}

static void put_header(unsigned char *frame, uint32_t type, size_t bytes) {
  memcpy(frame, "ADATCP01", 8);
  put_big(frame + 8, (uint32_t)bytes);
  put_big(frame + 12, type);
}

static bool has_type(const unsigned char *frame, uint32_t type) {
  return memcmp(frame, "ADATCP01", 8) == 0 && ntohl(get_own(frame + 12)) == type;
}

/* Returns the socket, or -1. */
static int dial(const struct addrinfo *address, deadline_t deadline) {
  int made = socket(address->ai_family, address->ai_socktype, address->ai_protocol);
  if (made < 0) return -1;
  int on = 1, failure = 0;
  socklen_t size = sizeof failure;
  fcntl(made, F_SETFD, FD_CLOEXEC);
  fcntl(made, F_SETFL, O_NONBLOCK);
  setsockopt(made, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  setsockopt(made, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
  if (connect(made, address->ai_addr, address->ai_addrlen) == 0) return made;
  if ((errno == EINPROGRESS || errno == EINTR) && await(made, POLLOUT, deadline) &&
      getsockopt(made, SOL_SOCKET, SO_ERROR, &failure, &size) == 0 && failure == 0)
    return made;
  close(made);
  return -1;
}

bool open_connection(struct connection *connection, const struct target *target, const ADAID_T *user) {
  struct addrinfo *addresses;
  if (getaddrinfo(target->host, target->port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses) != 0) return false;
  deadline_t deadline = now() + CONNECT_SECONDS * 1000;
  int made = -1;
  for (const struct addrinfo *address = addresses; address && made < 0; address = address->ai_next) made = dial(address, deadline);
  freeaddrinfo(addresses);
  if (made < 0) return false;

  unsigned char frame[CONNECT_BYTES] = {0};
  put_header(frame, CONNECT_REQUEST, sizeof frame);
  memcpy(frame + 72, user->s_user, 8);
  memcpy(frame + 80, user->s_node, 8);
  put_big(frame + 88, user->s_pid);
  /* The byte order, ASCII and IEEE floats. */
  memcpy(frame + 104, htonl(1) == 1 ? "\1\1\1" : "\2\1\1", 3);
  if (!transfer(made, POLLOUT, frame, sizeof frame, deadline) || !transfer(made, POLLIN, frame, sizeof frame, deadline) ||
      !has_type(frame, CONNECT_REPLY)) {
    close(made);
    return false;
  }
  connection->socket = made;
  memcpy(connection->id, frame + 16, sizeof connection->id);
  return true;
}

/* A gateway sends nothing unasked, so whatever can be read between calls is the end. */
bool is_alive(const struct connection *connection) {
  return poll(&(struct pollfd){.fd = connection->socket, .events = POLLIN}, 1, 0) <= 0;
}

static void write_request(unsigned char *frame, size_t bytes, const struct connection *connection, const struct call *call) {
  memset(frame, 0, ACBX_START);
  put_header(frame, DATA_REQUEST, bytes);
  memcpy(frame + 16, connection->id, sizeof connection->id);
  memcpy(frame + HEADER, "DATA0001", 8);
  put_own(frame + 48, (uint32_t)bytes - HEADER);
  put_own(frame + 52, CALL);
  put_own(frame + 56, (uint32_t)call->count);
  memcpy(frame + ACBX_START, &call->acbx, L_ACBX);
  unsigned char *data = frame + ABDS_START + call->count * L_ABD;
  for (int index = 0; index < call->count; index++) {
    ABD abd = call->abds[index];
    if (abd.abdsend > 0) memcpy(data, abd.abdaddr, abd.abdsend);
    data += abd.abdsend;
    abd.abdaddr = NULL;
    abd.abdloc = 'I';
    memcpy(frame + ABDS_START + index * L_ABD, &abd, L_ABD);
  }
}

/* Nothing goes into the program's buffers unless every length fits them. `frame` has room for the descriptions. */
static bool read_reply(unsigned char *frame, int socket, struct call *call, deadline_t deadline) {
  size_t bytes = ABDS_START + (size_t)call->count * L_ABD;
  if (!await(socket, POLLIN, deadline) || !transfer(socket, POLLIN, frame, ACBX_START, deadline)) return false;
  if (!has_type(frame, DATA_REPLY) || get_own(frame + 56) != (uint32_t)call->count) return false;
  if (ntohl(get_own(frame + 8)) < bytes || !transfer(socket, POLLIN, frame + ACBX_START, bytes - ACBX_START, deadline)) return false;
  for (int index = 0; index < call->count; index++) {
    ABD *abd = &call->abds[index];
    memcpy(&abd->abdrecv, frame + ABDS_START + index * L_ABD + offsetof(ABD, abdrecv), sizeof abd->abdrecv);
    if (abd->abdrecv > abd->abdsize) return false;
    bytes += abd->abdrecv;
  }
  if (ntohl(get_own(frame + 8)) != bytes) return false;
  for (int index = 0; index < call->count; index++)
    if (!transfer(socket, POLLIN, call->abds[index].abdaddr, call->abds[index].abdrecv, deadline)) return false;
  memcpy(&call->acbx, frame + ACBX_START, L_ACBX);
  return true;
}

int exchange(struct connection *connection, struct call *call, int timeout_seconds) {
  deadline_t deadline = timeout_seconds > 0 ? now() + timeout_seconds * 1000LL : 0;
  size_t bytes = ABDS_START + (size_t)call->count * L_ABD;
  for (int index = 0; index < call->count; index++) bytes += call->abds[index].abdsend;
  unsigned char *frame = malloc(bytes);
  if (!frame) return NO_BUFFER_SPACE;
  write_request(frame, bytes, connection, call);
  bool is_answered = transfer(connection->socket, POLLOUT, frame, bytes, deadline) && read_reply(frame, connection->socket, call, deadline);
  free(frame);
  return is_answered ? 0 : CONNECTION_LOST;
}
