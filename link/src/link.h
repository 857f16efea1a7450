/* What the library's files share. */
#ifndef INVERTA_LINK_H
#define INVERTA_LINK_H

#define _POSIX_C_SOURCE 200809L
#include <stdbool.h>
#include <stddef.h>

#include "adabasx.h"

_Static_assert(sizeof(ACB) == L_ACB && sizeof(ACBX) == L_ACBX && sizeof(ABD) == L_ABD, "the compiler pads the blocks");

#define EXPORTED __attribute__((visibility("default")))
#define ABDS_MAX 256

enum response {
  BACKED_OUT = 9,
  SUBCOMMAND_FAILED = 16,
  INVALID_COMMAND = 22,
  BAD_BUFFER_LENGTH = 146,
  NOT_ACTIVE = 148,
  CONNECTION_LOST = 149,
  CALL_IN_PROGRESS = 153,
  BAD_DESCRIPTION = 253,
  NO_BUFFER_SPACE = 255,
};

/* A copy of the program's call, since its own blocks need not be aligned. Each abdaddr is set. */
struct call {
  ACBX acbx;
  int count;
  ABD *abds;
};

struct target {
  char host[256];
  char port[6];
};

/* One Adabas user's socket to one target. */
struct connection {
  int socket;
  unsigned char id[16];
};

/* targets.c */
bool find_target(uint32_t database, struct target *target);

/* adatcp.c. A timeout of 0 is none. */
bool open_connection(struct connection *connection, const struct target *target, const ADAID_T *user);
bool is_alive(const struct connection *connection);
/* Returns 0 once the call has its reply, NO_BUFFER_SPACE if it was not sent, or CONNECTION_LOST. */
int exchange(struct connection *connection, struct call *call, int timeout_seconds);

/* users.c. Both leave the response in the call. */
void run_call(struct call *call);
void refuse_call(struct call *call, int response, int subcode);

#endif
