import type { Permission, ValueCondition } from "@inverta/api/nucleus/v1/protection";
import { Response, ResponseError } from "@inverta/call";
import {
  type CipherKey,
  clearFieldsOf,
  type ElementaryField,
  RecordCipher,
  type RecordValues,
} from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import type { OpenFile } from "../files/open-file.ts";
import { compileCondition, type RecordTest } from "./value-conditions.ts";

export type Access = "read" | "update";

const ciphers = new WeakMap<OpenFile, RecordCipher>();

export function isGuarded({ parameters: { protection, ownerField, cipherCheck } }: OpenFile): boolean {
  return Boolean(protection || ownerField || cipherCheck);
}

/** What one call may do in a file that has passwords, owners or a cipher. */
export class Guard {
  /** Whether some records are kept from the call. */
  readonly hidesRecords: boolean;
  /** Whether the last record that it hid failed the password's condition, and was not just another owner's. */
  hidByValue = false;
  readonly #file: OpenFile;
  readonly #permission: Permission | undefined;
  readonly #readable: RecordTest | undefined;
  readonly #cipher: RecordCipher | undefined;
  readonly #owner: { field: ElementaryField; value: string | undefined; readsAll: boolean } | undefined;

  /** Throws responses 200 to 202. */
  constructor({ call, credentials, session }: CallContext, file: OpenFile, access: Access) {
    const { number, layout, parameters } = file;
    const { protection, ownerField, cipherCheck } = parameters;
    this.#file = file;
    if (protection) {
      const password = credentials?.password;
      const anchor = parameters.expandedAnchor || number;
      this.#permission = password?.permissions.find((permission) => permission.file === anchor);
      const needed = access === "read" ? protection.readLevel : protection.updateLevel;
      if (!password && (needed > 0 || call.additions3)) {
        const cause = call.additions3
          ? "this password is not known"
          : `file ${number} needs a password in additions 3`;
        throw new ResponseError(Response.unknownPassword, cause);
      }
      if (this.#level(access) < needed)
        throw new ResponseError(
          Response.fileNotPermitted,
          `the password does not permit to ${access} file ${number}`,
        );
    }
    this.#readable = this.#test(this.#permission?.readCondition);

    const key = credentials?.cipher?.check === cipherCheck ? credentials?.cipher?.key : undefined;
    this.#cipher = key && cipherOf(file, key);
    if (access === "update") this.checkCipherCode();
    if (this.#readable) this.checkCipherCode();

    const field = ownerField ? layout.field(ownerField) : undefined;
    if (ownerField && field?.kind !== "field")
      throw new Error(`multiclient file ${number} has no field ${ownerField}`);
    if (field?.kind === "field") {
      const ownerId = session.profile?.stored?.ownerId ?? "";
      const value =
        ownerId && ownerId.length <= field.length ? layout.storage.codePage.encode(ownerId) : undefined;
      this.#owner = { field, value, readsAll: ownerId.startsWith("*") };
    }
    this.hidesRecords = Boolean(this.#readable || (this.#owner && !this.#owner.readsAll));
  }

  get reachesAll(): boolean {
    return !this.#owner && !this.#readable && !this.#permission?.updateCondition;
  }

  checkCipherCode(): void {
    if (this.#file.parameters.cipherCheck && !this.#cipher)
      throw violation(`file ${this.#file.number} is ciphered, and needs its cipher code in additions 4`);
  }

  /** A derived field or descriptor is as protected as its parents. */
  checkFields(names: readonly string[], access: Access): void {
    const { layout, parameters } = this.#file;
    const clear = parameters.cipherCheck && !this.#cipher ? clearFieldsOf(layout) : undefined;
    for (const name of names) {
      const parents = layout.source(name)?.parents ?? [];
      if (clear && !parents.every((parent) => clear.has(parent))) this.checkCipherCode();
      for (const levels of parameters.protection?.fields ?? []) {
        if (levels.name !== name && !parents.some((parent) => parent.name === levels.name)) continue;
        if (this.#level(access) < (access === "read" ? levels.readLevel : levels.updateLevel))
          throw violation(`the call needs a password that permits to ${access} field ${levels.name}`, name);
      }
    }
  }

  opened(stored: RecordValues): RecordValues {
    return this.#cipher?.open(stored) ?? stored;
  }

  sealed(record: RecordValues): RecordValues {
    return this.#cipher?.seal(record) ?? record;
  }

  shows(record: RecordValues): boolean {
    const owner = this.#owner;
    const isOthers = owner !== undefined && !owner.readsAll && record[owner.field.slot] !== owner.value;
    this.hidByValue = !isOthers && this.#readable?.(record) === false;
    return !isOthers && !this.hidByValue;
  }

  /** Throws unless the call may make this change. Returns the new record, with its owner. */
  permitted(before: RecordValues | undefined, after: RecordValues | undefined): RecordValues | undefined {
    const { number } = this.#file;
    const owner = this.#owner;
    if (owner && (owner.value === undefined || (before && before[owner.field.slot] !== owner.value))) {
      const cause = before ? "this record has another owner" : "the user ID has no owner ID that fits";
      throw new ResponseError(Response.invalidIsn, `file ${number} is a multiclient file, and ${cause}`);
    }
    const owned = owner?.value === undefined ? after : after?.with(owner.field.slot, owner.value);
    const updatable = this.#test(this.#permission?.updateCondition);
    for (const record of [before, owned]) {
      if (record && (this.#readable?.(record) === false || updatable?.(record) === false))
        throw violation(
          `the password does not permit this change to a record of file ${number} with such values`,
        );
    }
    return owned;
  }

  #level(access: Access): number {
    return (access === "read" ? this.#permission?.readLevel : this.#permission?.updateLevel) ?? 0;
  }

  #test(condition: ValueCondition | undefined): RecordTest | undefined {
    try {
      return condition && compileCondition(this.#file.layout, condition);
    } catch (error) {
      if (!(error instanceof ResponseError)) throw error;
      throw violation(`the password's condition no longer fits file ${this.#file.number}`);
    }
  }
}

/** A file has one key, so the first call that knows the code makes the cipher for all that do. */
function cipherOf(file: OpenFile, key: CipherKey): RecordCipher {
  const cipher = ciphers.get(file) ?? new RecordCipher(file.layout, file.parameters.cipherField ?? "", key);
  ciphers.set(file, cipher);
  return cipher;
}

export function violation(message: string, field?: string): ResponseError {
  return new ResponseError(Response.securityViolation, message, { field });
}
