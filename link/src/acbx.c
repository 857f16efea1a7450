/* Calls with the extended control block. */
#include "link.h"

#define BUFFER_BYTES_MAX (16 * 1024 * 1024)
#define CALL_BYTES_MAX (2 * BUFFER_BYTES_MAX)

enum { TOO_MANY = 9, WRONG_VERSION = 11, WRONG_LENGTH = 20 };

/* Copies the descriptions, and refuses any that would lead outside the program's buffers. */
static bool take_buffers(struct call *call, int count, PABD *given) {
  if (count < 0 || count > ABDS_MAX || (count > 0 && !given)) return refuse_call(call, BAD_DESCRIPTION, TOO_MANY), false;
  uint64_t bytes = 0;
  for (int index = 0; index < count; index++) {
    if (!given[index]) return refuse_call(call, BAD_DESCRIPTION, 0), false;
    ABD *abd = memcpy(&call->abds[index], (void *)given[index], L_ABD);
    if (abd->abdlen != L_ABD) return refuse_call(call, BAD_DESCRIPTION, WRONG_LENGTH), false;
    if (memcmp(abd->abdver, "G2", 2) != 0) return refuse_call(call, BAD_DESCRIPTION, WRONG_VERSION), false;
    if (abd->abdloc == ' ' || abd->abdloc == '\0') abd->abdaddr = (char *)given[index] + L_ABD;
    else if (abd->abdloc != 'I' || (!abd->abdaddr && abd->abdsize > 0)) return refuse_call(call, BAD_DESCRIPTION, 0), false;
    bytes += abd->abdsize;
    if (abd->abdsend > abd->abdsize || abd->abdsize > BUFFER_BYTES_MAX || bytes > CALL_BYTES_MAX)
      return refuse_call(call, BAD_BUFFER_LENGTH, 0), false;
    call->count++;
  }
  return true;
}

EXPORTED int adabasx(PACBX acbx, int abd_count, PABD *abds) {
  if (!acbx) return INVALID_COMMAND;
  /* A block of another kind may be shorter, but has its response in the same place. */
  char *block = (char *)acbx;
  if (memcmp(block + offsetof(ACBX, acbxver), "F2", 2) != 0) {
    memcpy(block + offsetof(ACBX, acbxrsp), &(uint16_t){INVALID_COMMAND}, 2);
    return INVALID_COMMAND;
  }
  ABD copies[ABDS_MAX];
  struct call call = {.abds = copies};
  memcpy(&call.acbx, block, L_ACBX);
  if (take_buffers(&call, abd_count, abds)) run_call(&call);
  memcpy(block, &call.acbx, L_ACBX);
  for (int index = 0; index < call.count; index++)
    memcpy((char *)abds[index] + offsetof(ABD, abdrecv), &copies[index].abdrecv, sizeof copies[index].abdrecv);
  return call.acbx.acbxrsp;
}

/* COBOL passes the count by reference, unless it is told otherwise. No address is as low as a count. */
EXPORTED int ADABASX(PACBX acbx, const void *count, PABD *abds) {
  int value = (int)(uintptr_t)count;
  if ((unsigned)value > ABDS_MAX) memcpy(&value, count, sizeof value);
  return adabasx(acbx, value, abds);
}
