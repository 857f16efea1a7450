import type { DescMethod, Message } from "@bufbuild/protobuf";
import { type ConnectError, createContextKey } from "@connectrpc/connect";
import type { Right } from "@inverta/api/access/v1/right";
import type { AuditEntry } from "@inverta/catalog";
import { statusNameOf } from "../tracing/rpc-spans.ts";
import type { AuditedCall, Auditor } from "./auditor.ts";
import { type Caller, type FileId, lackOf } from "./caller.ts";
import { isRefusal } from "./gate.ts";
import type { Identity } from "./identity.ts";
import { isAudited, methodNameOf, rightOf } from "./method-rules.ts";
import { summarizeRequest } from "./request-summary.ts";

const DATABASE_MAX = 65_535;

export const admittedKey = createContextKey<AdmittedCall | undefined>(undefined);

interface Admission {
  readonly identity: Identity;
  readonly method: DescMethod;
  readonly address: string;
  /** One service calls another, for work that is routine or is audited where it was asked for. */
  readonly isRoutine: boolean;
  readonly auditor: Auditor;
}

/**
 * A call that the gate has let in, and the caller that its handler sees. It remembers each right that the
 * handler has relied on, and is cut off when the token loses one of them.
 */
export class AdmittedCall implements Caller {
  readonly name: string;
  readonly identity: Identity;
  readonly #admission: Admission;
  readonly #reliedOn = new Map<string, { right: Right; file: FileId | undefined }>();
  #call: AuditedCall;
  #entry: AuditEntry | undefined;
  #unwatch: (() => void) | undefined;

  constructor(admission: Admission) {
    const { identity, method, address } = admission;
    this.name = identity.name;
    this.identity = identity;
    this.#admission = admission;
    this.#call = { user: identity.name, address, method: methodNameOf(method) };
    this.#reliedOn.set("", { right: rightOf(method), file: undefined });
  }

  may(right: Right, file?: FileId): boolean {
    const may = this.identity.may(right, file);
    if (may) this.#reliedOn.set(`${right} ${file?.database} ${file?.file}`, { right, file });
    return may;
  }

  isKeptOutByGuard(file: FileId): boolean {
    return this.identity.isKeptOutByGuard(file);
  }

  /** Calls `cutOff` if the call loses a right before its `end`. */
  watch(cutOff: (reason: ConnectError) => void): void {
    const { identity } = this;
    const check = (): void => {
      const lost = this.#reliedOn.values().find(({ right, file }) => !identity.may(right, file));
      if (lost) cutOff(identity.refusal ?? lackOf(identity, lost.right, lost.file));
    };
    this.#unwatch = identity.watch(check);
    // The gate let it in before its message had come.
    check();
  }

  /** Puts the call on record before it acts, so that a crash cannot hide it. */
  async begin(request: Message, traceId: string): Promise<void> {
    const { method, isRoutine, auditor } = this.#admission;
    if (isRoutine) return;
    const summary = summarizeRequest(method.input, request);
    this.#call = { ...this.#call, traceId, request: summary, database: databaseIn(request) };
    if (!isAudited(method)) return;
    this.#entry = auditor.entryOf(this.#call);
    await auditor.record(this.#entry);
  }

  async end(failure: ConnectError | undefined): Promise<void> {
    this.#unwatch?.();
    const { auditor, isRoutine } = this.#admission;
    const refusal = isRefusal(failure) ? failure.rawMessage : undefined;
    if (!this.#entry && refusal !== undefined) return auditor.refused(this.#call, refusal);
    // A look-up that needed the right to read a file may have shown its records.
    const hasRead = !isRoutine && this.#reliedOn.values().some(({ file }) => file !== undefined);
    const entry = this.#entry ?? (hasRead && auditor.entryOf(this.#call));
    if (!entry) return;
    // Any other message may quote a record.
    const detail = refusal ?? (failure ? statusNameOf(failure) : "");
    const outcome = refusal !== undefined ? "refused" : failure ? "failed" : "done";
    await auditor.record({ ...entry, endedAt: new Date(), outcome, detail });
  }
}

/** In the request itself, in one of its messages, or in the one that a oneof holds. */
function databaseIn(request: object, depth = 0): number | undefined {
  const { database } = request as { database?: unknown };
  if (typeof database === "number") return database > 0 && database <= DATABASE_MAX ? database : undefined;
  if (depth === 2) return undefined;
  return Object.values(request)
    .filter((value) => value?.$typeName || value?.case)
    .map((value) => databaseIn(value, depth + 1))
    .find(Boolean);
}
