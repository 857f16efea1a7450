import type { Client } from "@inverta/client";
import { type Row, Stage } from "../compat/scenario.ts";
import type { RealFile, Rig } from "./rig.ts";

export const fdt = "1,AA,2,A,DE,UQ\n1,AB,2,A,DE,NU\n1,AC,2,U,DE\n1,LO,0,A,LB,NU";

/** That of a partitioned file, by the partition's ID and the record's own. */
export const isn = (id: number, own: number): number => id * 2 ** 24 + own;

/** Its users call for this file, by default through the gateway. */
export function stageOf(rig: Rig, { database, file }: RealFile, client: Client = rig.routed): Stage {
  const stage = new Stage(rig.first, file);
  stage.connect = () => client.session({ database });
  return stage;
}

export function store(record: string, expected: Row[2] = {}): Row {
  return ["N1", { fb: "AA,AB.", rb: record.padEnd(4) }, expected];
}

/** Finds all records. */
export function counts(isq: number, command = "S1"): Row {
  return [command, { sb: "AC.", vb: "00" }, { isq }];
}

/** A request to the session API. */
export function asks(fb: string, rb: string, operands = {}): Row {
  return ["VI", { fb, ...operands }, { rb }];
}
