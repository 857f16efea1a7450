import type { Decision } from "@inverta/catalog";
import { metrics } from "@inverta/service";

const twoPhase = metrics.counter({
  name: "inverta_two_phase_commits_total",
  help: "ETs and CLs that took two phases.",
  labels: ["outcome"],
});
const recovered = metrics.counter({
  name: "inverta_recovered_parts_total",
  help: "Prepared parts that were ended after their commit had been left unfinished.",
  labels: ["outcome"],
});
export const suspects = metrics
  .counter({
    name: "inverta_suspect_transactions_total",
    help: "Transactions that were recorded as suspect.",
  })
  .with();

const labels = { commit: "committed", "back out": "backed_out" };

export function countTwoPhase(decision: Decision | undefined): void {
  twoPhase.with(decision ? labels[decision] : "unknown").add();
}

export function countRecovered(decision: Decision): void {
  recovered.with(labels[decision]).add();
}

twoPhase.with("unknown");
for (const label of Object.values(labels)) for (const family of [twoPhase, recovered]) family.with(label);
