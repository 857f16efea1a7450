import { Response, ResponseError } from "@inverta/call";
import { type Arrival, type Call, commandIdIn, type Result } from "@inverta/call-server";
import { type Catalog, fileNumberMax } from "@inverta/catalog";
import type { ByteString, DataEncoding } from "@inverta/encoding";
import type { Command } from "../commands/command-table.ts";
import type { OpenFile } from "../files/open-file.ts";
import { CallMeasures, type IoCounts } from "../measures/call-measures.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Credentials } from "../protection/credentials.ts";
import { Guard, isGuarded } from "../protection/guard.ts";
import { checkRights, checkUpdatable } from "../protection/rights.ts";
import type { Caller } from "../sessions/caller.ts";
import type { Session } from "../sessions/session.ts";
import type { StepPlace } from "../sessions/steps.ts";
import { FileView } from "./file-view.ts";

/** One call while it runs. */
export class CallContext extends CallMeasures implements IoCounts {
  readonly nucleus: Nucleus;
  readonly session: Session;
  readonly call: Call;
  /** Undefined if there is none of that code. */
  readonly command: Command | undefined;
  readonly arrival: Arrival;
  readonly startedMs = performance.now();
  readonly place: StepPlace;
  readonly result: Result = {};
  caller: Caller;
  credentials: Credentials | undefined;
  /** 0 for a call that is refused before it runs. */
  thread = 0;
  /** It has handed work to the log, which stands or falls there, whatever becomes of the lease or the call. */
  wroteLog = false;
  readonly #files: OpenFile[] = [];

  constructor(
    nucleus: Nucleus,
    session: Session,
    call: Call,
    command: Command | undefined,
    arrival: Arrival,
  ) {
    super(nucleus.meters);
    this.nucleus = nucleus;
    this.session = session;
    this.call = call;
    this.command = command;
    this.arrival = arrival;
    this.caller = session.caller;
    this.place = session.steps.next(session.names);
  }

  /** For statistics, which must not take a client's word for it. */
  get commandCode(): string {
    return this.command ? this.call.command : "??";
  }

  /** 0 for a command that takes none. */
  get fileNumber(): number {
    return this.command && this.command.kind !== "session" ? this.call.file : 0;
  }

  get encoding(): DataEncoding {
    return this.session.encodingOver(this.call.encoding);
  }

  search<Rows>(query: (sql: Catalog["sql"]) => Promise<Rows>): Promise<Rows> {
    const { meters, searchPools } = this.nucleus;
    return this.read("inverted list", meters.query(searchPools.run(this.session.client, query)));
  }

  /** The call's file, checked for reading or for holding and, if the command does that, updating. */
  file(holding: boolean): FileView {
    return this.#view(this.call.file, holding, true);
  }

  /** For a command that reads and changes no record, and so needs no password. */
  unguardedFile(holding = false): FileView {
    return this.#view(this.call.file, holding, false);
  }

  /** A file that a search reaches, which the call must be allowed to read. */
  coupledFile(number: number): FileView {
    return this.#view(number, false, true);
  }

  #view(number: number, holding: boolean, guarded: boolean): FileView {
    const file = this.otherFile(number);
    const updating = holding && this.command?.use === "update";
    const members =
      file.parameters.expandedAnchor === number
        ? this.nucleus.files.chainOf(file).map((member) => this.otherFile(member.number))
        : [file];
    checkRights(this, number, updating ? "update" : holding ? "hold" : "read");
    this.nucleus.users.checkFileUse(this.session, number, holding);
    if (updating) checkUpdatable(file);
    const guard =
      guarded && isGuarded(file) ? new Guard(this, file, updating ? "update" : "read") : undefined;
    return new FileView(file, members, guard);
  }

  /** A file that the call reaches through a coupling or a constraint. Its tables last until the call ends. */
  otherFile(number: number): OpenFile {
    const used = this.#files.find((file) => file.number === number);
    if (used) return used;
    const file = this.nucleus.files.get(number);
    if (!file) {
      const valid = number >= 1 && number <= fileNumberMax;
      const message = valid
        ? `there is no file ${number}`
        : `the file number must be from 1 to ${fileNumberMax}`;
      throw new ResponseError(Response.fileUnavailable, message, { subcode: valid ? 5 : 4 });
    }
    file.activeCalls++;
    this.#files.push(file);
    return file;
  }

  /** The call's command ID, generated if it asks for that; empty if it has none. */
  commandId(): ByteString {
    return commandIdIn(this.call, this.result, this.session.commandIds);
  }

  requiredCommandId(): ByteString {
    const id = this.commandId();
    if (!id) throw new ResponseError(Response.invalidCommandId, `${this.call.command} needs a command ID`);
    return id;
  }

  /** Whether option 1 or 2 is this letter. */
  hasOption(letter: string): boolean {
    return this.call.option1 === letter || this.call.option2 === letter;
  }

  flushBuffers(): Promise<number> {
    return this.waitForLog(this.nucleus.flushBuffers(this.nucleus.signal));
  }

  /** Long work calls this between steps, so that a timeout or a vanished client ends it. */
  proceed(): void {
    if (this.session.interruption) throw this.session.interruption;
  }

  finish(): void {
    for (const file of this.#files) file.activeCalls--;
  }
}
