/* Control blocks and entry points of the link library. Integers are in the machine's own byte order. */
#ifndef INVERTA_ADABASX_H
#define INVERTA_ADABASX_H

#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define L_ACB 80
#define L_ACBX 192
#define L_ABD 48

#define ADA_NORMAL 0
#define ADA_EOF 3

/* The classic control block. */
typedef struct adabas_acb {
  unsigned char acbtype; /* 0x30: acbfnr is the file alone, and acbrsp brings the database */
  unsigned char acbrsv;
  char acbcmd[2];
  char acbcid[4];
  uint16_t acbfnr; /* With any other type, the database times 256, plus the file */
  uint16_t acbrsp;
  uint32_t acbisn;
  uint32_t acbisl;
  uint32_t acbisq;
  uint16_t acbfbl;
  uint16_t acbrbl;
  uint16_t acbsbl;
  uint16_t acbvbl;
  uint16_t acbibl;
  char acbcop1;
  char acbcop2;
  char acbadd1[8];
  unsigned char acbadd2[4];
  char acbadd3[8]; /* Password */
  char acbadd4[8]; /* Cipher code */
  char acbadd5[8];
  uint32_t acbcmdt; /* In units of 16 microseconds */
  unsigned char acbuser[4];
} ACB, *PACB;

/* The extended control block. */
typedef struct adabas_acbx {
  unsigned char acbxtyp;
  unsigned char acbxrsv1;
  char acbxver[2]; /* F2 */
  uint16_t acbxlen;
  char acbxcmd[2];
  uint16_t acbxrsv2;
  uint16_t acbxrsp;
  char acbxcid[4];
  uint32_t acbxdbid;
  uint32_t acbxfnr;
  uint64_t acbxisn;
  uint64_t acbxisl;
  uint64_t acbxisq;
  char acbxcop[8];
  char acbxadd1[8];
  unsigned char acbxadd2[4];
  char acbxadd3[8]; /* Password */
  char acbxadd4[8]; /* Cipher code */
  char acbxadd5[8];
  char acbxadd6[8];
  unsigned char acbxrsv3[4];
  uint64_t acbxerra; /* The fault's offset in its buffer */
  char acbxerrb[2];  /* The field at fault */
  uint16_t acbxerrc; /* The subcode */
  char acbxerrd;     /* The type of the buffer at fault */
  unsigned char acbxerre;
  uint16_t acbxerrf; /* Which buffer of that type */
  uint16_t acbxsubr;
  uint16_t acbxsubs;
  char acbxsubt[4];
  uint64_t acbxlcmp;
  uint64_t acbxldec;
  uint64_t acbxcmdt; /* In 4096ths of a microsecond */
  unsigned char acbxuser[16];
  unsigned char acbxrsv4[24];
} ACBX, *PACBX;

/* Describes one buffer of a call with an ACBX. */
typedef struct adabas_abd {
  uint16_t abdlen;
  char abdver[2]; /* G2 */
  char abdid;     /* F, R, S, V, I or M */
  unsigned char abdrsv1;
  char abdloc; /* I: the buffer is at abdaddr. Blank: it follows this description */
  unsigned char abdrsv2[9];
  uint64_t abdsize;
  uint64_t abdsend;
  uint64_t abdrecv;
#if UINTPTR_MAX == UINT32_MAX
  uint32_t abdrsv3;
#endif
  void *abdaddr;
} ABD, *PABD;

/* Tells Adabas users apart. Each thread starts with one of its own. */
typedef struct adabas_id {
  uint16_t s_level; /* From 3 on, the timestamp counts */
  uint16_t s_size;
  char s_node[8];
  char s_user[8];
  uint32_t s_pid;
  uint64_t s_timestamp;
} ADAID_T;

static inline void SETACBX(PACBX acbx) {
  memset(acbx, 0, L_ACBX);
  memcpy(acbx->acbxver, "F2", 2);
  acbx->acbxlen = L_ACBX;
}

static inline void SETABD(PABD abd) {
  memset(abd, 0, L_ABD);
  memcpy(abd->abdver, "G2", 2);
  abd->abdlen = L_ABD;
  abd->abdloc = 'I';
}

/* These return the response, which is in the control block too. Buffers that a command does not use may be left out. */
int adabas(void *acb, ...);
int adabasx(PACBX acbx, int abd_count, PABD *abds);

/* These return 0, or -1 for a bad argument. */
int lnk_get_adabas_id(int length, unsigned char *id);
int lnk_set_adabas_id(unsigned char *id);
/* A call that has no reply after so many seconds gets response 149. 0 sets no limit. Database 0 means all. */
int AdaSetTimeout(int database, int seconds);

/* Accepted and ignored. The gateway's port decides the rights. */
int lnk_set_uid_pw(int database, const char *user, const char *password);
int AdaSetSaf(void *credentials);
int AdaSetParameter(const char *parameter);

#ifdef __cplusplus
}
#endif

#endif
