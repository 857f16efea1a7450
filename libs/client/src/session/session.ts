import type { Call, Reply } from "../api/call.ts";
import type { Session } from "../api/client.ts";
import type { Names } from "../api/names.ts";
import type { FileOptions, RecordFile } from "../api/record-file.ts";
import type { Descriptions } from "../records/descriptions.ts";
import { FileAccess } from "../records/file-access.ts";
import { recordFile } from "../records/record-file.ts";
import { Caller } from "./caller.ts";
import { backOut } from "./commit.ts";
import type { Conversation } from "./conversation.ts";
import { withNames } from "./names.ts";

export class ClientSession implements Session {
  readonly #conversation: Conversation;
  readonly #caller: Caller;
  readonly #descriptions: Descriptions;

  constructor(conversation: Conversation, descriptions: Descriptions) {
    this.#conversation = conversation;
    this.#caller = new Caller(conversation);
    this.#descriptions = descriptions;
  }

  file<Fields extends object>(file: number, options: FileOptions = {}): RecordFile<Fields> {
    // The type parameter is the program's word. Names and values are checked against the file as they come.
    return recordFile(
      new FileAccess(this.#caller, this.#descriptions, file, options),
    ) as unknown as RecordFile<Fields>;
  }

  transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#caller.transaction(work);
  }

  call(call: Call): Promise<Reply> {
    return this.#conversation.direct(call);
  }

  setNames(names: Names): void {
    const { link } = this.#conversation;
    link.names = withNames(link.names, names);
  }

  close(): Promise<void> {
    const conversation = this.#conversation;
    return this.#caller.inTurn(async () => {
      await backOut(conversation);
      // CL commits, so it is safe only once nothing is open.
      if (conversation.isOpen && conversation.work === "none" && !conversation.link.hasEnded)
        await conversation.once({ command: "CL" });
      this.abandon();
    });
  }

  abandon(): void {
    this.#conversation.link.abandon();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
