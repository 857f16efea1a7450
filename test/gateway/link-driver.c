/* Drives the link library from lines of input: "[thread|child] COMMAND [KEY=VALUE]...". It prints a line for each call. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "adabasx.h"

/* Any use of it is a crash. */
#define NOT_PASSED ((void *)8)

static void *call(void *line) {
  char *rest, *command = strtok_r(line, " \n", &rest), record[64] = "";
  void *format = NOT_PASSED, *search = NOT_PASSED, *value = NOT_PASSED;
  uint32_t isns[16] = {0};
  /* The lengths are left over from an earlier call. */
  ACB acb = {.acbtype = 0x30, .acbrsp = 1, .acbfnr = 1, .acbfbl = 9, .acbrbl = sizeof record - 1, .acbsbl = 9, .acbvbl = 9, .acbibl = sizeof isns};
  memcpy(acb.acbcmd, command, 2);
  for (char *key; (key = strtok_r(NULL, "=", &rest));) {
    char *text = strtok_r(NULL, " \n", &rest);
    if (!strcmp(key, "db")) acb.acbrsp = (uint16_t)atoi(text);
    if (!strcmp(key, "packed")) acb.acbtype = 0, acb.acbfnr = (uint16_t)atoi(text);
    if (!strcmp(key, "isn")) acb.acbisn = (uint32_t)atoi(text);
    if (!strcmp(key, "op")) acb.acbcop1 = text[0], acb.acbcop2 = text[1];
    if (!strcmp(key, "fb")) format = text, acb.acbfbl = (uint16_t)strlen(text);
    if (!strcmp(key, "sb")) search = text, acb.acbsbl = (uint16_t)strlen(text);
    if (!strcmp(key, "vb")) value = text, acb.acbvbl = (uint16_t)strlen(text);
    if (!strcmp(key, "rb")) strcpy(record, text);
    if (!strcmp(key, "timeout")) AdaSetTimeout(0, atoi(text));
    if (!strcmp(key, "pid")) {
      ADAID_T id;
      lnk_get_adabas_id(sizeof id, (unsigned char *)&id);
      id.s_pid = (uint32_t)atoi(text);
      lnk_set_adabas_id((unsigned char *)&id);
    }
  }
  int returned = adabas(&acb, format, record, search, value, isns);
  uint16_t left;
  memcpy(&left, acb.acbadd2, 2);
  printf("{\"rsp\":%d,\"returned\":%d,\"isn\":%u,\"isq\":%u,\"rb\":\"%s\",\"ib\":[%u,%u],\"left\":%d,\"right\":[%d,%d]}\n", acb.acbrsp, returned,
         acb.acbisn, acb.acbisq, record, isns[0], isns[1], left, acb.acbadd2[2], acb.acbadd2[3]);
  fflush(stdout);
  return NULL;
}

int main(void) {
  for (char line[256]; fgets(line, sizeof line, stdin);) {
    pthread_t thread;
    if (!strncmp(line, "thread ", 7)) {
      pthread_create(&thread, NULL, call, line + 7);
      pthread_join(thread, NULL);
    } else if (!strncmp(line, "child ", 6)) {
      if (fork() == 0) call(line + 6), _exit(0);
      wait(NULL);
    } else {
      call(line);
    }
  }
  return 0;
}
