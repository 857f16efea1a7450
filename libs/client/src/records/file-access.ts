import { Response } from "@inverta/call";
import type { Call, Reply } from "../api/call.ts";
import { InvertaError } from "../api/error.ts";
import type { FileOptions } from "../api/record-file.ts";
import { invalidInput, responseError } from "../failures.ts";
import type { Caller, Needs } from "../session/caller.ts";
import type { Patience } from "../session/patience.ts";
import type { Descriptions } from "./descriptions.ts";
import type { FileView } from "./file-view.ts";

const fileNumberMax = 65_535;

/** After these, the file may no longer be as it was described. */
const staleResponses: readonly number[] = [
  Response.fileUnavailable,
  Response.formatBufferError,
  Response.searchBufferError,
];

export function checkNumber(value: unknown, name: string, min: number, max: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  throw invalidInput(`${name} must be a whole number from ${min} to ${max}`);
}

/** That of an extreme partitioned file. */
const isnMax = 2 ** 40 - 1;

export function checkIsn(isn: unknown): number {
  return checkNumber(isn, "an ISN", 1, isnMax);
}

/** One session's way to one file. */
export class FileAccess {
  readonly caller: Caller;
  readonly file: number;
  readonly #descriptions: Descriptions;
  readonly #names: "long" | "short";

  constructor(caller: Caller, descriptions: Descriptions, file: number, { names = "long" }: FileOptions) {
    if (names !== "long" && names !== "short") throw invalidInput('names must be "long" or "short"');
    this.caller = caller;
    this.file = checkNumber(file, "a file number", 1, fileNumberMax);
    this.#descriptions = descriptions;
    this.#names = names;
  }

  /** `verb` goes before the file's name in messages. An operation that updates or holds is tied to the transaction. */
  async begin(verb: string, isTransactional: boolean): Promise<Operation> {
    const transaction = isTransactional
      ? this.caller.requireTransaction(`${verb} file ${this.file}`)
      : undefined;
    const view = await this.#view();
    return new Operation(this, view, `${verb} ${view.title}`, { transaction });
  }

  forgetView(): void {
    this.#descriptions.forget(this.caller.conversation.link.database, this.file);
  }

  async #view(): Promise<FileView> {
    const { conversation } = this.caller;
    for (let patience: Patience | undefined; ; ) {
      conversation.link.checkNotEnded();
      try {
        return (await this.#descriptions.get(conversation.link.database, this.file))[this.#names];
      } catch (error) {
        patience ??= conversation.patience();
        const isPassing = error instanceof InvertaError && error.code === "unavailable";
        if (!isPassing || !(await patience.pause())) throw error;
      }
    }
  }
}

/** The calls that one method of the record API makes. */
export class Operation {
  readonly access: FileAccess;
  readonly view: FileView;
  readonly #action: string;
  readonly #needs: Needs;

  constructor(access: FileAccess, view: FileView, action: string, needs: Needs) {
    this.access = access;
    this.view = view;
    this.#action = action;
    this.#needs = needs;
  }

  /** Throws for any response but 0 and `expected`. */
  async run(call: Call, expected?: number): Promise<Reply> {
    const { caller, file } = this.access;
    const reply = await caller.run(this.#action, { ...call, file }, this.#needs);
    if (reply.response === Response.ok || reply.response === expected) return reply;
    throw this.failure(call, reply);
  }

  /** From now on, its calls continue what a command ID holds. */
  dependOnPlace(): void {
    this.#needs.epoch ??= this.access.caller.conversation.epoch;
  }

  failure({ command }: Call, reply: Reply): InvertaError {
    if (staleResponses.includes(reply.response)) this.access.forgetView();
    const { errorField, message, response } = reply;
    if (command === "N2" && response === Response.invalidIsn)
      return responseError(this.#action, reply, { code: "duplicate", field: "ISN" });
    if (!/^\w\w$/.test(errorField)) return responseError(this.#action, reply);
    // The nucleus knows fields by their short names, and by their place in buffers that the program never saw.
    const field = this.view.naming.nameOf(errorField).key;
    const reason = message
      .replace(/^(?:Field \w\w|In the \w+ buffer[^:]*): /, "")
      .replace(new RegExp(`\\b${errorField}\\b`, "g"), () => field);
    const cause = reason.includes(field) ? reason : `field ${field}: ${reason}`;
    return responseError(this.#action, reply, { cause, field });
  }
}
