import type { DirectCall, DirectReply } from "@inverta/api/call/v1/direct_call";
import { newCallRouting } from "@inverta/api/wire/call/v1/direct_call";
import { detectBlock, type Edition, Response, ResponseError } from "@inverta/call";
import { type Call, messageOf, type Outcome, outcomeOf } from "@inverta/call-server";
import type { PartitionedFile } from "@inverta/catalog";
import { localReply } from "@inverta/client/transport";
import { OneAtATime, type Share } from "@inverta/service";
import { EXTREME_ISN_BITS } from "@inverta/store/partitioning";
import { CommandIds } from "../partitions/command-ids.ts";
import { runPartitioned } from "../partitions/commands/command-table.ts";
import type { Layouts } from "../partitions/layouts.ts";
import { PartitionOptions } from "../partitions/partition-options.ts";
import { notRouted, PartitionedCall } from "../partitions/partitioned-call.ts";
import type { GlobalTransaction } from "../transactions/global-transaction.ts";
import { OpenCursors } from "./open-cursors.ts";
import { Openings } from "./openings.ts";
import type { Routes } from "./routes.ts";
import { sessionCommands } from "./session-commands.ts";
import { type Target, Translation } from "./translation.ts";

/** A nucleus's reply as it came, or an outcome that is still to be put in the caller's form. */
export type Answer = DirectReply | Outcome;

/** Finds the way for one session's calls. */
export class Router {
  readonly routes: Routes;
  readonly layouts: Layouts;
  readonly transaction: GlobalTransaction;
  readonly translation = new Translation();
  readonly partitionOptions = new PartitionOptions();
  readonly cursors = new OpenCursors();
  readonly openings = new Openings();
  /** The real databases that calls for each source have gone to, other than the source itself. */
  readonly reached = new Map<number, Set<number>>();
  readonly #share: Share;
  readonly #commandIds = new Map<number, CommandIds>();
  readonly #turns = new Map<number, OneAtATime>();
  #hasEnded = false;

  constructor(routes: Routes, layouts: Layouts, transaction: GlobalTransaction, share: Share) {
    this.routes = routes;
    this.layouts = layouts;
    this.transaction = transaction;
    this.#share = share;
    // The nucleus may have lost the session with its OP, and the encoding that it named.
    transaction.onBackout = (database) => void this.openings.opened.delete(database);
  }

  get hasState(): boolean {
    const { openings, partitionOptions, transaction } = this;
    return (
      !openings.isEmpty ||
      !partitionOptions.isEmpty ||
      transaction.isOpen ||
      transaction.isLost ||
      this.#commandIds.values().some((ids) => !ids.isEmpty)
    );
  }

  /** No transaction, sequence or list depends on where its files are, so it may take other rules. */
  get isBetweenWork(): boolean {
    return !this.transaction.isOpen && this.cursors.isEmpty;
  }

  /** Whether the call can go to that database's nucleus unread, as most can. */
  passesOn(database: number, command: string): boolean {
    if (!this.isPlain(database)) return false;
    if (command === "ET" || command === "BT") return this.transaction.isConfinedTo(database);
    return !sessionCommands.has(command) && !this.cursors.concerns(command);
  }

  /** A real database that no rule concerns. */
  isPlain(database: number): boolean {
    return this.routes.isReal(database) && !this.translation.concerns(database);
  }

  /** Throws a ResponseError for a response of the gateway's own. */
  async route(source: number, call: Call, message: DirectCall): Promise<Answer> {
    const sessionCommand = sessionCommands.get(call.command);
    if (sessionCommand) return sessionCommand({ router: this, source, call, message });
    const named = { database: source, file: call.file };
    this.translation.count(named);
    const target = this.translation.targetOf(named);
    const file = await this.findPartitioned(target);
    if (
      file?.partitioning.isnBits === EXTREME_ISN_BITS &&
      message.raw &&
      !detectBlock(message.raw.controlBlock).extended
    )
      throw notRouted("unsupported", "the ISNs of an extreme file need an ACBX");
    const answer = file
      ? await runPartitioned(new PartitionedCall(this, source, call, file)).catch(outcomeOfError)
      : await this.forward(source, target, message, call.command);
    if (this.#hasEnded) this.releaseCursors();
    this.cursors.note(source, call, responseIn(answer));
    return answer;
  }

  /** Undefined for a file of a real database. */
  async findPartitioned({ database, file }: Target): Promise<PartitionedFile | undefined> {
    const { routes } = this;
    if (!routes.isReal(database) && !routes.filesOf(database)?.has(file)) await routes.lookAgain();
    if (routes.isReal(database)) return undefined;
    const found = routes.filesOf(database)?.get(file);
    if (found) return found;
    if (!routes.isKnown(database)) throw unknownDatabase(database);
    throw new ResponseError(
      Response.fileUnavailable,
      `the virtual database ${database} has no file ${file}`,
      { subcode: 5 },
    );
  }

  /** The real files that a file of the source stands for. */
  realFilesOf(source: number, file: number): Target[] {
    const target = this.translation.targetOf({ database: source, file });
    return this.routes.filesOf(target.database)?.get(target.file)?.partitioning.partitions ?? [target];
  }

  /** The real database that takes a source's ET data, and its other commands that have no file. */
  homeOf(source: number): number {
    const { routes, translation } = this;
    const { database } = translation.targetOf({ database: source, file: 0 });
    for (const candidate of [database, ...translation.targetDatabases(source).sort((a, b) => a - b)]) {
      const home = routes.isReal(candidate)
        ? candidate
        : routes.filesOf(candidate)?.values().next().value?.partitioning.home;
      if (home) return home;
    }
    throw unknownDatabase(source);
  }

  /** The caller's own message, which comes back with the caller's own numbers. */
  forward(
    source: number,
    { database, file }: Target,
    message: DirectCall,
    command: string,
  ): Promise<DirectReply> {
    if (database === source && !this.translation.concerns(source))
      return this.transaction.send(database, message, command);
    return this.#send(source, database, { ...message, routing: { ...newCallRouting(), file } }, command);
  }

  /** A call that the gateway has made for one of the source's. Several may be under way. */
  async ask(source: number, database: number, call: Call): Promise<Outcome> {
    return outcomeOf(await this.#send(source, database, messageOf(call), call.command));
  }

  /** It decides how a classic control block reports a fault. */
  editionOf(source: number): Edition {
    return this.routes.filesOf(source)?.values().next().value?.partitioning.edition ?? "open";
  }

  commandIdsOf(source: number): CommandIds {
    const ids = this.#commandIds.get(source) ?? new CommandIds(this.#share);
    this.#commandIds.set(source, ids);
    return ids;
  }

  /** Without a source, those of all. */
  releaseCursors(source?: number): void {
    for (const [database, ids] of this.#commandIds) if (database === (source ?? database)) ids.release();
    this.cursors.release(source);
  }

  /** Gives its memory back, also what a call that is still running keeps. */
  end(): void {
    this.#hasEnded = true;
    this.releaseCursors();
  }

  #send(source: number, database: number, message: DirectCall, command: string): Promise<DirectReply> {
    const { openings, transaction } = this;
    this.reached.set(source, (this.reached.get(source) ?? new Set<number>()).add(database));
    const turns = this.#turns.get(database) ?? new OneAtATime();
    this.#turns.set(database, turns);
    return turns.run(async () => {
      const mayOpen =
        command !== "OP" && !openings.opened.has(database) && !transaction.databases.includes(database);
      const open = mayOpen && openings.callFor(source, database, (file) => this.realFilesOf(source, file));
      if (open) {
        const reply = await transaction.send(database, messageOf(open), "OP");
        // Its block is not the caller's, so only the response goes on.
        if (reply.controlBlock?.response)
          return localReply(message, reply.controlBlock.response, reply.controlBlock.subcode, reply.message);
        openings.opened.add(database);
      }
      return transaction.send(database, message, command);
    });
  }
}

export function responseIn(answer: Answer): number {
  return ("result" in answer ? answer.failure?.response : answer.controlBlock?.response) ?? Response.ok;
}

export function outcomeOfError(error: unknown): Outcome {
  if (!(error instanceof ResponseError)) throw error;
  return { result: {}, failure: error, durationMicros: 0 };
}

function unknownDatabase(database: number): ResponseError {
  return new ResponseError(Response.databaseNotActive, `there is no database ${database}`);
}
