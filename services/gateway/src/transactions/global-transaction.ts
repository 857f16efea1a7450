import { type DirectCall, type DirectReply, TransactionState } from "@inverta/api/call/v1/direct_call";
import { type Call, messageOf, type Outcome, outcomeOf } from "@inverta/call-server";
import type { Link } from "@inverta/client/transport";

/** An ET, BT or CL, as each database is to get it. */
export interface Ending {
  /** It keeps the ET data, and answers if no database has anything open. */
  home: number;
  /** Those that get the call even with nothing open. */
  also: readonly number[];
  callFor(database: number): Call;
}

/** One user's work in all databases since its last ET or BT. Every call to a nucleus goes through it. */
export class GlobalTransaction {
  readonly #link: Link;
  readonly #open = new Map<number, TransactionState>();

  constructor(link: Link) {
    this.#link = link;
  }

  get isOpen(): boolean {
    return this.#open.size > 0;
  }

  /** Those in which it holds or has changed records. */
  get databases(): number[] {
    return [...this.#open.keys()];
  }

  /** Whether an ET or BT for that database may simply be sent there. */
  isConfinedTo(database: number): boolean {
    return this.#open.size === 0 || (this.#open.size === 1 && this.#open.has(database));
  }

  /** One at a time for each database. */
  async send(database: number, message: DirectCall, command: string): Promise<DirectReply> {
    const reply = await this.#link.send(database, message, command);
    if (reply.transaction === TransactionState.UNSPECIFIED) this.#open.delete(database);
    else this.#open.set(database, reply.transaction);
    return reply;
  }

  async end({ home, also, callFor }: Ending): Promise<Outcome> {
    const send = async (database: number): Promise<Outcome> => {
      const call = callFor(database);
      return outcomeOf(await this.send(database, messageOf(call), call.command));
    };
    const databases = [...new Set([...also, ...this.databases])];
    const outcomes = await Promise.all((databases.length > 0 ? databases : [home]).map(send));
    return outcomes.find(({ failure }) => failure) ?? (outcomes[0] as Outcome);
  }

  /** Called with the response that the user gets for each of its calls. */
  settle(_response: number): Promise<void> | undefined {
    return undefined;
  }
}
