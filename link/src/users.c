/* Adabas users: their IDs, and a connection for each user and target, whose databases so share a transaction. */
#include "link.h"

#include <pthread.h>
#include <pwd.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define DATABASE_MAX 65535
#define RESTARTED 4

struct session {
  struct session *next;
  ADAID_T user;
  struct target target;
  /* The databases that it has called since their last CL, a bit each. */
  unsigned char called[(DATABASE_MAX + 1) / 8];
  int called_count;
  struct connection connection; /* Its socket is -1 while there is none. */
  bool is_busy;
  /* A connection broke, and the program has not yet been told that its transaction is gone. */
  bool is_lost;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct session *sessions;
static uint64_t last_timestamp;
static int timeouts[DATABASE_MAX + 1];
static pthread_key_t thread_end;
/* The thread's first ID, and the one in force. A level of 0 means none yet. */
static _Thread_local ADAID_T own_id, current_id;

static bool is_same_user(const ADAID_T *a, const ADAID_T *b) {
  return memcmp(a->s_node, b->s_node, 8) == 0 && memcmp(a->s_user, b->s_user, 8) == 0 && a->s_pid == b->s_pid &&
         a->s_timestamp == b->s_timestamp;
}

static bool is_same_target(const struct target *a, const struct target *b) {
  return strcmp(a->host, b->host) == 0 && strcmp(a->port, b->port) == 0;
}

/* Under the lock. Closing the socket backs out. */
static void drop(struct session **place) {
  struct session *session = *place;
  *place = session->next;
  if (session->connection.socket >= 0) close(session->connection.socket);
  free(session);
}

static void end_thread(void *id) {
  pthread_mutex_lock(&lock);
  for (struct session **place = &sessions; *place;)
    if (is_same_user(&(*place)->user, id) && !(*place)->is_busy) drop(place);
    else place = &(*place)->next;
  pthread_mutex_unlock(&lock);
}

static void before_fork(void) { pthread_mutex_lock(&lock); }

static void in_parent(void) { pthread_mutex_unlock(&lock); }

/* A child is another user, and must not keep its parent's sockets open. */
static void in_child(void) {
  while (sessions) drop(&sessions);
  own_id.s_level = current_id.s_level = 0;
  pthread_mutex_unlock(&lock);
}

__attribute__((constructor)) static void start(void) {
  pthread_key_create(&thread_end, end_thread);
  pthread_atfork(before_fork, in_parent, in_child);
}

static void put_name(char field[8], const char *name) {
  memset(field, ' ', 8);
  memcpy(field, name, strnlen(name, 8));
}

static const ADAID_T *user_id(void) {
  if (current_id.s_level != 0) return &current_id;
  char host[256] = "", strings[4096];
  struct passwd entry, *found = NULL;
  struct timespec time;
  gethostname(host, sizeof host - 1);
  getpwuid_r(getuid(), &entry, strings, sizeof strings, &found);
  clock_gettime(CLOCK_REALTIME, &time);
  uint64_t micros = (uint64_t)time.tv_sec * 1000000 + (uint64_t)time.tv_nsec / 1000;
  pthread_mutex_lock(&lock);
  last_timestamp = micros > last_timestamp ? micros : last_timestamp + 1;
  own_id = (ADAID_T){.s_level = 3, .s_size = sizeof own_id, .s_pid = (uint32_t)getpid(), .s_timestamp = last_timestamp};
  pthread_mutex_unlock(&lock);
  put_name(own_id.s_node, host);
  put_name(own_id.s_user, found ? found->pw_name : "");
  pthread_setspecific(thread_end, &own_id);
  current_id = own_id;
  return &current_id;
}

/* Marks it busy. NULL, with the response, if that cannot be. */
static struct session *take_session(const struct target *target, uint32_t database, int *response, int *timeout) {
  const ADAID_T *user = user_id();
  pthread_mutex_lock(&lock);
  struct session *session = sessions;
  while (session && !(is_same_target(&session->target, target) && is_same_user(&session->user, user))) session = session->next;
  if (!session && (session = malloc(sizeof *session))) {
    *session = (struct session){.next = sessions, .user = *user, .target = *target, .connection.socket = -1};
    sessions = session;
  }
  *response = !session ? NO_BUFFER_SPACE : session->is_busy ? CALL_IN_PROGRESS : 0;
  *timeout = timeouts[database];
  if (*response == 0) session->is_busy = true;
  pthread_mutex_unlock(&lock);
  return *response == 0 ? session : NULL;
}

static bool has_called(const struct session *session, uint32_t database) {
  return session->called[database / 8] >> database % 8 & 1;
}

static void give_back(struct session *session, uint32_t database, bool has_closed) {
  if (has_called(session, database) == has_closed) {
    session->called[database / 8] ^= (unsigned char)(1 << database % 8);
    session->called_count += has_closed ? -1 : 1;
  }
  pthread_mutex_lock(&lock);
  session->is_busy = false;
  struct session **place = &sessions;
  if (session->called_count == 0 || (session->connection.socket < 0 && !session->is_lost)) {
    while (*place != session) place = &(*place)->next;
    drop(place);
  }
  pthread_mutex_unlock(&lock);
}

static void lose(struct session *session) {
  close(session->connection.socket);
  session->connection.socket = -1;
  session->is_lost = true;
}

/* Returns 0 if the gateway has answered. A call is never repeated. */
static int send_call(struct session *session, uint32_t database, struct call *call, int timeout) {
  struct connection *connection = &session->connection;
  if (connection->socket >= 0 && !is_alive(connection)) lose(session);
  if (connection->socket < 0 && !open_connection(connection, &session->target, &session->user)) return NOT_ACTIVE;
  /* Going on in silence would let the program commit the second half of a transaction. */
  bool starts_anew = memcmp(call->acbx.acbxcmd, "OP", 2) == 0 && session->called_count == has_called(session, database);
  bool must_be_told = session->is_lost && !starts_anew;
  session->is_lost = false;
  if (must_be_told) return BACKED_OUT;
  int response = exchange(connection, call, timeout);
  if (response == CONNECTION_LOST) lose(session);
  return response;
}

void refuse_call(struct call *call, int response, int subcode) {
  ACBX *acbx = &call->acbx;
  memset(&acbx->acbxerra, 0, offsetof(ACBX, acbxlcmp) - offsetof(ACBX, acbxerra));
  memset(acbx->acbxadd3, ' ', 8);
  memset(acbx->acbxadd4, ' ', 8);
  acbx->acbxrsp = (uint16_t)response;
  acbx->acbxerrc = (uint16_t)subcode;
  memcpy(acbx->acbxadd2, (uint16_t[]){0, acbx->acbxerrc}, 4);
  for (int index = 0; index < call->count; index++) call->abds[index].abdrecv = 0;
}

void run_call(struct call *call) {
  uint32_t database = call->acbx.acbxdbid ? call->acbx.acbxdbid : 1;
  struct target target;
  int response = NOT_ACTIVE, timeout = 0;
  bool is_known = database <= DATABASE_MAX && find_target(database, &target);
  struct session *session = is_known ? take_session(&target, database, &response, &timeout) : NULL;
  if (session) {
    response = send_call(session, database, call, timeout);
    give_back(session, database, response == 0 && call->acbx.acbxrsp == ADA_NORMAL && memcmp(call->acbx.acbxcmd, "CL", 2) == 0);
  }
  if (response != 0) refuse_call(call, response, response == BACKED_OUT ? RESTARTED : 0);
}

EXPORTED int lnk_get_adabas_id(int length, unsigned char *id) {
  if (!id || length < 0) return -1;
  memcpy(id, user_id(), (size_t)length < sizeof(ADAID_T) ? (size_t)length : sizeof(ADAID_T));
  return 0;
}

EXPORTED int lnk_set_adabas_id(unsigned char *id) {
  if (!id) return -1;
  ADAID_T given = {0};
  memcpy(&given, id, offsetof(ADAID_T, s_timestamp));
  if (given.s_level >= 3) memcpy(&given, id, sizeof given);
  if (given.s_level == 0) return -1;
  current_id = given;
  return 0;
}

EXPORTED int AdaSetTimeout(int database, int seconds) {
  if (database < 0 || database > DATABASE_MAX || seconds < 0) return -1;
  pthread_mutex_lock(&lock);
  for (int each = database; each <= (database ? database : DATABASE_MAX); each++) timeouts[each] = seconds;
  pthread_mutex_unlock(&lock);
  return 0;
}

EXPORTED int lnk_set_uid_pw(int database, const char *user, const char *password) {
  (void)database, (void)user, (void)password;
  return 0;
}

EXPORTED int AdaSetSaf(void *credentials) {
  (void)credentials;
  return 0;
}

EXPORTED int AdaSetParameter(const char *parameter) {
  (void)parameter;
  return 0;
}
