/*
 * Moves the staff member S0000043 of the demo file to another city, by calls with the extended control block.
 *
 *   inverta link build --out inverta-link
 *   cc -I inverta-link transfer.c -L inverta-link -ladalnkx -o transfer
 *   LD_LIBRARY_PATH=inverta-link INVERTA_TARGETS=127.0.0.1:17404 ./transfer
 */
#include <stdio.h>
#include <stdlib.h>

#include "adabasx.h"

static ACBX acbx;

static ABD buffer(char type, void *address, size_t size, size_t sent) {
  ABD abd;
  SETABD(&abd);
  abd.abdid = type;
  abd.abdaddr = address;
  abd.abdsize = size;
  abd.abdsend = sent;
  return abd;
}

static ABD text(char type, char *content) { return buffer(type, content, strlen(content), strlen(content)); }

static void call(const char *command, int count, PABD *abds) {
  memcpy(acbx.acbxcmd, command, 2);
  if (adabasx(&acbx, count, abds) == ADA_NORMAL) return;
  printf("%s: response %d, subcode %d\n", command, acbx.acbxrsp, acbx.acbxerrc);
  exit(1);
}

int main(void) {
  SETACBX(&acbx);
  acbx.acbxdbid = 1;
  acbx.acbxfnr = 901;

  ABD search = text('S', "AA."), value = text('V', "S0000043");
  call("S1", 2, (PABD[]){&search, &value});
  if (acbx.acbxisq == 0) return puts("There is no S0000043"), 1;

  struct {
    int32_t moves;
    char city[20];
  } staff;
  ABD format = text('F', "MV,AJ."), record = buffer('R', &staff, sizeof staff, 0);
  call("L4", 2, (PABD[]){&format, &record});
  printf("ISN %d lives in %.20s\n", (int)acbx.acbxisn, staff.city);

  staff.moves++;
  memcpy(staff.city, "SEATON              ", sizeof staff.city);
  record.abdsend = sizeof staff;
  call("A1", 2, (PABD[]){&format, &record});
  call("ET", 0, NULL);
  call("CL", 0, NULL);
  printf("Moved to SEATON, as move %d\n", staff.moves);
  return 0;
}
