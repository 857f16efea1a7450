import type { DescMessage, MessageInitShape, MessageShape } from "@bufbuild/protobuf";
import { type ListPreparedResponse, ParticipantService } from "@inverta/api/call/v1/participant";
import type { Decision } from "@inverta/catalog";
import type { Link } from "@inverta/client/transport";
import type { Routes } from "../routing/routes.ts";

type Method<Input, Output> = Pick<(typeof ParticipantService.methods)[number], "parent" | "name"> & {
  input: Input;
  output: Output;
};

/** The prepared work of all nuclei. It goes by their call ports, since an attached one's tables are out of reach. */
export class Participants {
  readonly #routes: Routes;
  readonly #link: Link;

  /** The link must be the platform's own. */
  constructor(routes: Routes, link: Link) {
    this.#routes = routes;
    this.#link = link;
  }

  get databases(): number[] {
    const { databases, attached } = this.#routes.state;
    return [...databases, ...attached.map(({ number }) => number)];
  }

  list(database: number): Promise<ListPreparedResponse> {
    return this.#ask(database, ParticipantService.method.listPrepared, {});
  }

  /** Returns whether this ended it. */
  async complete(database: number, id: string, decision: Decision): Promise<boolean> {
    const request = { id, commit: decision === "commit" };
    return (await this.#ask(database, ParticipantService.method.completePrepared, request)).completed;
  }

  async #ask<Input extends DescMessage, Output extends DescMessage>(
    database: number,
    method: Method<Input, Output>,
    request: MessageInitShape<Input>,
  ): Promise<MessageShape<Output>> {
    try {
      return await (await this.#link.streams.to(database)).ask(method, request);
    } catch (error) {
      const { details, message } = error as { details?: string; message: string };
      throw new Error(details || message, { cause: error });
    }
  }
}
