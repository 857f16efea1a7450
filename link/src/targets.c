/* Where each database's gateway is: "1 = adatcp://host:port", a line each or with commas between. */
#include "link.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#define TARGETS_MAX 256
#define TEXT_BYTES_MAX 65536
#define ANY_DATABASE 0

static struct {
  uint32_t database;
  struct target target;
} targets[TARGETS_MAX];
static int target_count;

static char *trimmed(char *text) {
  static const char padding[] = " \t\"\x1a";
  text += strspn(text, padding);
  for (char *end = text + strlen(text); end > text && strchr(padding, end[-1]);) *--end = '\0';
  return text;
}

static bool is_number(const char *text, unsigned long max) {
  return *text && strlen(text) <= 5 && !text[strspn(text, "0123456789")] && atol(text) >= 1 && (unsigned long)atol(text) <= max;
}

/* Returns what is wrong with the entry, or NULL. */
static const char *add_target(char *entry) {
  char *equals = strchr(entry, '=');
  const char *database = "*";
  if (equals) {
    *equals = '\0';
    database = trimmed(entry);
    entry = trimmed(equals + 1);
  }
  if (strcmp(database, "*") != 0 && !is_number(database, 65535)) return "the database must be a number from 1 to 65535, or *";
  if (strncasecmp(entry, "adatcps://", 10) == 0) return "the link library has no TLS; use adatcp://";
  if (strncasecmp(entry, "adatcp://", 9) == 0) entry += 9;
  char *colon = strrchr(entry, ':');
  if (!colon || colon == entry || !is_number(colon + 1, 65535)) return "the address must be host:port";
  *colon = '\0';
  if (*entry == '[' && colon[-1] == ']') {
    colon[-1] = '\0';
    entry++;
  }
  if (strlen(entry) >= sizeof targets[0].target.host || strpbrk(entry, " \t/")) return "the address must be host:port";
  if (target_count == TARGETS_MAX) return "there may be 256 targets";
  targets[target_count].database = (uint32_t)atol(database);
  strcpy(targets[target_count].target.host, entry);
  strcpy(targets[target_count++].target.port, colon + 1);
  return NULL;
}

/* A faulty entry leaves no target at all, since its database would otherwise go to the one for any. */
static bool add_targets(const char *source, char *text) {
  for (int line = 1; *text; line++) {
    char *end = text + strcspn(text, "\r\n");
    char *next = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != '\0');
    text[strcspn(text, "#\r\n")] = '\0';
    char *rest;
    for (char *entry = strtok_r(text, ",;", &rest); entry; entry = strtok_r(NULL, ",;", &rest)) {
      const char *fault = *trimmed(entry) ? add_target(trimmed(entry)) : NULL;
      if (fault) return fprintf(stderr, "libadalnkx: %s, line %d: %s\n", source, line, fault), false;
    }
    text = next;
  }
  return true;
}

/* All that counts is ASCII, so dropping byte order marks and zeros reads UTF-8 and UTF-16 alike. */
static bool read_file(const char *path, char *text) {
  FILE *file = fopen(path, "rb");
  if (!file) return fprintf(stderr, "libadalnkx: cannot read %s: %s\n", path, strerror(errno)), false;
  size_t length = 0;
  for (int byte; length <= TEXT_BYTES_MAX && (byte = getc(file)) != EOF;)
    if (byte != 0 && (length > 0 || byte < 0x80)) text[length++] = (char)byte;
  const char *fault = ferror(file) ? strerror(errno) : length > TEXT_BYTES_MAX ? "it has over 64 KiB" : NULL;
  fclose(file);
  if (fault) return fprintf(stderr, "libadalnkx: cannot read %s: %s\n", path, fault), false;
  text[length] = '\0';
  return true;
}

static void read_targets(void) {
  static char text[TEXT_BYTES_MAX + 2];
  const char *given = getenv("INVERTA_TARGETS"), *path = getenv("INVERTA_TARGETS_FILE");
  snprintf(text, sizeof text, "%s", given ? given : "");
  bool is_sound = add_targets("INVERTA_TARGETS", text);
  if (is_sound && path && *path) is_sound = read_file(path, text) && add_targets(path, text);
  if (!is_sound) target_count = 0;
}

/* The first entry for the database counts, or else the first for any. */
bool find_target(uint32_t database, struct target *target) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, read_targets);
  for (int pass = 0; pass < 2; pass++)
    for (int index = 0; index < target_count; index++)
      if (targets[index].database == (pass == 0 ? database : ANY_DATABASE)) return *target = targets[index].target, true;
  return false;
}
