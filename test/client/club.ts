// A file with every kind of field, for the tests of the record API.
import type { TestNucleus } from "../support/index.ts";

export const clubFdt = `
  1,AA,6,A,DE,UQ
  1,AB
  2,AC,12,A,NU
  2,AD,16,A,DE
  1,AE,0,W,NU
  1,AF,4,P,DE
  1,AG,4,P,DE,NU
  1,AH,2,U,DE,NC
  1,AI,3,A,MU,DE,NU
  1,AJ,1,B,MU
  1,AK,PE
  2,AL,4,U,DE,NU
  2,AM,5,P,MU,NU
  2,AN,0,A,LA,NU
  1,AO,29,U,NU
  1,AP,1,B,FI
  1,AQ,8,G,NU
  1,AR,4,F,NU
  1,AS,0,A,LB,NV,NB,NU
  1,AT,14,U,NU,DT=E(DATETIME),TZ
  S1=AD(1,4),AF(1,4)
  S2=AA(1,2),AD(1,2)
  PH=PHON(AD)`;

export const clubDdm = `DB: 001 FILE: 030  - CLUB-MEMBER
T L DB Name                              F Leng  S D Remark
- - -- --------------------------------  - ----  - - ------
  1 AA MEMBER-ID                         A    6    U
G 1 AB FULL-NAME
  2 AC FIRST-NAME                        A   12  N
  2 AD SURNAME                           A   16    D
  1 AE MOTTO                             U   40  N
  1 AF BALANCE                           P  5.2    D
  1 AG JOINED                            D       N D
  1 AH LOCKER                            N  2.0  M D
M 1 AI SPORT                             A    3  N D
M 1 AJ SCORE                             B    1
P 1 AK SEASON
  2 AL YEAR                              N  4.0  N D
M 2 AM FEE                               P  7.2  N
  2 AN REPORT                            A  200  N
  1 AO POINTS                            N 25.4  N
  1 AP ACTIVE                            L       F
  1 AQ HEIGHT                            F    8  N
  1 AR RANK                              I    4  N
  1 AS PHOTO                             B   99  N
  1 AT LAST-VISIT                        T       N
  1 S1 SURNAME-BALANCE                   A    8    S
  1 S2 ID-SURNAME                        A    4    S
  1 PH SOUNDS-LIKE                       A   16    P
`;

let lastFile = 100;

export async function defineClub({ management }: TestNucleus, codePage?: number): Promise<number> {
  const file = ++lastFile;
  await management.defineFile({ file, name: "CLUB", fdt: clubFdt, ddm: clubDdm, codePage });
  return file;
}
