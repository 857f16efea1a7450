import { metrics } from "@inverta/service";
import { Fault } from "./adatcp/frames.ts";

const calls = metrics.counter({
  name: "inverta_adatcp_calls_total",
  help: "Calls that came over ADATCP.",
  labels: ["response"],
});
const faults = metrics.counter({
  name: "inverta_adatcp_faults_total",
  help: "Connections that were closed for a fault.",
  labels: ["fault"],
});
const succeeded = calls.with(0);

export function countCall(response: number): void {
  (response === 0 ? succeeded : calls.with(response)).add();
}

export function countFault(fault: Fault): void {
  faults.with(Object.entries(Fault).find(([, code]) => code === fault)?.[0] ?? "").add();
}

for (const name of Object.keys(Fault)) faults.with(name);
