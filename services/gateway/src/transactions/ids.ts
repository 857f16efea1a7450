import { randomUUID } from "node:crypto";
import type { GlobalTransactionId } from "@inverta/catalog";

/** An ID begins with its time, so that whoever records a decision for it gives that the same age. */
export function newTransactionId(databases: number[]): GlobalTransactionId {
  const random = randomUUID();
  return transactionId(`${Date.now().toString(36)}-${random.slice(0, 8)}${random.slice(-12)}`, databases);
}

export function transactionId(id: string, databases: number[]): GlobalTransactionId {
  return { id, databases, startedAt: new Date(Number.parseInt(id, 36)) };
}
