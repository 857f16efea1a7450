// What this package's tests share.
import { type Edition, ResponseError } from "@inverta/call";
import { type ByteString, toByteString } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { defaultCodePage, FileLayout } from "./file-layout.ts";
import { recordFromJson } from "./json/from-json.ts";
import type { RecordValues } from "./record-values.ts";

/** Bytes from hexadecimal digits, which blanks may group. */
export function x(hex: string): ByteString {
  return toByteString(Buffer.from(hex.replaceAll(" ", ""), "hex"));
}

/** The action's result, or its response as text such as `rsp 55/10`. */
export function answer<Result>(action: () => Result): Result | string {
  try {
    return action();
  } catch (error) {
    if (error instanceof ResponseError) return `rsp ${error.response}/${error.subcode}`;
    throw error;
  }
}

/** Blanks separate the definitions. */
export function layoutOf(
  definitions: string,
  edition: Edition = "open",
  codePage = defaultCodePage(edition),
): FileLayout {
  const fdt = parseFdt(definitions.trim().replace(/\s+/g, "\n"));
  return new FileLayout({ fdt, version: 1, edition, codePage });
}

export const staffDefinitions = `1,AA,4,A,DE,UQ 1,AB,6,A,DE,NU 1,AC,3,P,DE 1,MF,2,A,MU,DE,NU 1,MV,2,A,MU
  1,GB,PE 2,BA,1,B,DE,NU 2,BB,2,U,NU 1,AN,2,U,NC 1,LO,0,A,LB,NU,NB 1,DA,8,U,NU,DT=E(DATE) SP=AB(1,2),AA(3,4)`;

/** Four records by ISN. */
export function staffRecords(layout: FileLayout): Map<number, RecordValues> {
  const values = ["XX", "YY", "ZZ"];
  const records = [
    {
      ISN: 1,
      AA: "K001",
      AB: "ADAMS",
      AC: 120,
      MF: values,
      MV: values,
      GB: [
        { BA: 5, BB: 20 },
        { BA: 6, BB: 25 },
      ],
      AN: 7,
      LO: "HELLO",
      DA: 19700102,
    },
    { ISN: 2, AA: "K002", AB: "BAKER", AC: -5, MF: ["YY"], GB: [{ BA: 6, BB: 30 }] },
    { ISN: 3, AA: "K003", AN: 0 },
    { ISN: 5, AA: "K005", AB: "ADAMS", AC: 10043, MF: ["ZZ"] },
  ];
  return new Map(records.map((json) => [json.ISN, recordFromJson(layout, json)]));
}
