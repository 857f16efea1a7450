/* Calls with the classic control block, which travel as extended ones. */
#include "link.h"

#include <stdarg.h>

#define WIDE_ADDRESSING 0x30
#define TIME_UNITS (16 * 4096)

static bool is_one_of(const char *codes, const char command[2]) {
  for (; *codes; codes += codes[2] ? 3 : 2)
    if (memcmp(codes, command, 2) == 0) return true;
  return false;
}

static bool is_letter_in(const char *letters, char option) { return option && strchr(letters, option); }

/*
 * The buffers that a command uses, in capitals those that it reads. Programs leave the others out, and their lengths as
 * they were, so no other address may be touched.
 */
static const char *buffers_of(const ACB *acb) {
  const char *command = acb->acbcmd;
  bool is_multifetch = is_letter_in("MO", acb->acbcop1);
  if (is_one_of("L1 L2 L4 L5", command)) return is_multifetch ? "Frm" : "Fr";
  if (is_one_of("L3 L6", command) && !is_letter_in("ADV", acb->acbcop2)) return is_multifetch ? "Frm" : "Fr";
  if (is_one_of("L3 L6 L9", command)) return is_multifetch ? "FrSVm" : "FrSV";
  if (is_one_of("S1 S2 S4", command)) return "FrSVi";
  if (is_one_of("S5 S8", command)) return "i";
  if (is_one_of("S9", command)) return "I";
  if (is_one_of("N1 N2", command)) return "FR";
  if (is_one_of("A1 A4", command)) return acb->acbcop2 == 'V' ? "FRSV" : "FR";
  if (is_one_of("E1 E4", command)) return acb->acbcop2 == 'V' ? "SV" : "";
  if (is_one_of("ET BT", command) && is_letter_in("MP", acb->acbcop1)) return acb->acbcop2 == 'E' ? "RI" : "I";
  if (is_one_of("ET CL C3", command)) return acb->acbcop2 == 'E' ? "R" : "";
  if (is_one_of("OP C5", command)) return "R";
  if (is_one_of("LF RE", command)) return "r";
  return is_one_of("MC", command) ? "FRSVI" : "";
}

static void describe_buffers(struct call *call, const ACB *acb, va_list arguments) {
  const uint16_t lengths[] = {acb->acbfbl, acb->acbrbl, acb->acbsbl, acb->acbvbl, acb->acbibl};
  void *address = NULL;
  int taken = 0;
  for (const char *letter = buffers_of(acb); *letter; letter++) {
    char type = *letter & ~0x20;
    int place = type == 'M' ? 4 : (int)(strchr("FRSVI", type) - "FRSVI");
    if (lengths[place] == 0) continue;
    for (; taken <= place; taken++) address = va_arg(arguments, void *);
    if (!address) continue;
    PABD abd = &call->abds[call->count++];
    SETABD(abd);
    abd->abdid = type;
    abd->abdaddr = address;
    abd->abdsize = lengths[place];
    abd->abdsend = type == *letter ? lengths[place] : 0;
  }
}

static void extend(PACBX acbx, const ACB *acb) {
  bool is_wide = acb->acbtype == WIDE_ADDRESSING;
  SETACBX(acbx);
  memcpy(acbx->acbxcmd, acb->acbcmd, 2);
  memcpy(acbx->acbxcid, acb->acbcid, 4);
  acbx->acbxdbid = is_wide ? acb->acbrsp : acb->acbfnr >> 8;
  acbx->acbxfnr = is_wide ? acb->acbfnr : acb->acbfnr & 0xff;
  acbx->acbxisn = acb->acbisn;
  acbx->acbxisl = acb->acbisl;
  acbx->acbxisq = acb->acbisq;
  acbx->acbxcop[0] = acb->acbcop1;
  acbx->acbxcop[1] = acb->acbcop2;
  memcpy(acbx->acbxadd1, acb->acbadd1, 8);
  memcpy(acbx->acbxadd3, acb->acbadd3, 8);
  memcpy(acbx->acbxadd4, acb->acbadd4, 8);
  memcpy(acbx->acbxadd5, acb->acbadd5, 8);
  memcpy(acbx->acbxuser, acb->acbuser, 4);
}

static uint16_t halfword(uint64_t value) { return value > UINT16_MAX ? UINT16_MAX : (uint16_t)value; }

/* As on open systems. Where no field is named, the subcode also stands where a mainframe has it. */
static void put_additions2(PACB acb, const ACBX *acbx) {
  uint16_t halves[2] = {halfword(acbx->acbxlcmp), halfword(acbx->acbxldec)};
  if (acbx->acbxrsp == SUBCOMMAND_FAILED) {
    halves[0] = acbx->acbxerrc;
    halves[1] = halfword(acbx->acbxerra);
  } else if (acbx->acbxrsp != ADA_NORMAL) {
    halves[0] = is_letter_in("FS", acbx->acbxerrd) ? halfword(acbx->acbxerra) : acbx->acbxerrc;
    halves[1] = acbx->acbxerrc;
    if (acbx->acbxerrb[0]) memcpy(&halves[1], acbx->acbxerrb, 2);
  }
  memcpy(acb->acbadd2, halves, 4);
}

static void answer(PACB acb, const ACBX *acbx) {
  acb->acbrsp = acbx->acbxrsp;
  memcpy(acb->acbcid, acbx->acbxcid, 4);
  acb->acbisn = (uint32_t)acbx->acbxisn;
  acb->acbisl = (uint32_t)acbx->acbxisl;
  acb->acbisq = (uint32_t)acbx->acbxisq;
  memcpy(acb->acbadd1, acbx->acbxadd1, 8);
  put_additions2(acb, acbx);
  memcpy(acb->acbadd3, acbx->acbxadd3, 8);
  memcpy(acb->acbadd4, acbx->acbxadd4, 8);
  acb->acbcmdt = (uint32_t)((acbx->acbxcmdt + TIME_UNITS - 1) / TIME_UNITS);
}

EXPORTED int adabas(void *block, ...) {
  if (!block) return INVALID_COMMAND;
  ACB acb;
  ABD abds[5];
  struct call call = {.abds = abds};
  memcpy(&acb, block, L_ACB);
  va_list arguments;
  va_start(arguments, block);
  describe_buffers(&call, &acb, arguments);
  va_end(arguments);
  extend(&call.acbx, &acb);
  run_call(&call);
  answer(&acb, &call.acbx);
  memcpy(block, &acb, L_ACB);
  return acb.acbrsp;
}

/* COBOL calls every routine with fixed parameters, which not all machines pass as they do variable ones. */
EXPORTED int ADABAS(void *block, void *format, void *record, void *search, void *value, void *isns) {
  return adabas(block, format, record, search, value, isns);
}
