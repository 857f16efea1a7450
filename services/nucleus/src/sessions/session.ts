import { create } from "@bufbuild/protobuf";
import { type ClientNames, ClientNamesSchema } from "@inverta/api/call/v1/direct_call";
import type { UserProfile } from "@inverta/api/nucleus/v1/control";
import type { ResponseError } from "@inverta/call";
import { type ByteString, type DataEncoding, type EncodingRequest, sessionEncoding } from "@inverta/encoding";
import { nobody, type Caller as Rights } from "@inverta/service";
import type { TimedCall } from "../command-log/command-log.ts";
import { Caller } from "./caller.ts";
import type { Client } from "./clients.ts";
import type { CommandIds } from "./command-ids.ts";
import { FileList } from "./file-list.ts";
import { Steps } from "./steps.ts";
import { Transaction } from "./transaction.ts";

/** What OP settles. */
export interface SessionProfile {
  /** The ETID; empty without one. */
  userId: string;
  encoding: EncodingRequest;
  fileList: FileList;
  /** 0 means the nucleus's default. */
  transactionSeconds: number;
  inactivitySeconds: number;
  /** ET and BT take option S, and unique values are checked only then. */
  savepoints: boolean;
  /** The user ID's profile, as it was at the OP. */
  stored: UserProfile | undefined;
}

const noNames = create(ClientNamesSchema);

/** One Adabas user: an element of the user queue. */
export class Session {
  readonly number: number;
  /** Unique among all sessions that the database ever had. */
  readonly identity: string;
  readonly client: Client;
  /** Replaced only when a keeper takes it or gives it back. */
  transaction: Transaction = new Transaction(this);
  readonly steps = new Steps();
  readonly commandIds: CommandIds;
  /** Undefined until OP. */
  profile: SessionProfile | undefined;
  /** Of the last commit. */
  sequence = 0;
  /** The last that this session, or its user ID, stored. */
  etData: ByteString = "";
  /** The user ID that RE with option A returned last. */
  lastUserRead: string | undefined;
  /** As the client gives them. They are replaced, never changed. */
  names: ClientNames = noNames;
  /** What its token may do. The listener sets it, and it follows changes of the token's roles. */
  rights: Rights = nobody;
  /** The token's name and roles. */
  securityUser = "";
  securityGroup = "";
  /** Its calls come through a gateway. */
  routed = false;
  /** The one that is running, or else the last that ran. */
  lastCommand = "";
  lastFile = 0;
  callStartedMs = 0;
  calls = 0;
  /** The last call, while its client may report its round trip. */
  timedCall: TimedCall | undefined;
  /** The text that the user queue has counted for it. */
  readonly counted = { names: 0, userData: 0 };
  /** The transaction was backed out between calls, and the next call is told so instead of being run. */
  backedOut: ResponseError | undefined;
  /** The running call must end with this, and the transaction be backed out. */
  interruption: ResponseError | undefined;
  running = false;
  /** The memory set aside for the reply to its running call. */
  replyBytes = 0;
  /** Its running call may hold a record or write to the log. */
  writing = false;
  /** An operator has stopped it, so it is closed when its running call ends. */
  stopped = false;
  /** Its client has gone. */
  ended = false;
  lastActiveMs = performance.now();
  inactivityTimer: NodeJS.Timeout | undefined;
  /** For a session that no stream will end. */
  onInactive: (() => void) | undefined;
  /** The files that it has used without an OP. */
  unopenedFiles: FileList | undefined;
  #caller: Caller | undefined;
  #encoding: { base: DataEncoding; request: EncodingRequest; result: DataEncoding } | undefined;

  constructor(number: number, identity: string, client: Client, commandIds: CommandIds) {
    this.number = number;
    this.identity = identity;
    this.client = client;
    this.commandIds = commandIds;
  }

  get wantsRoundTrip(): boolean {
    return this.timedCall !== undefined;
  }

  get fileList(): FileList {
    if (this.profile) return this.profile.fileList;
    this.unopenedFiles ??= new FileList([], false);
    return this.unopenedFiles;
  }

  get caller(): Caller {
    if (!this.#caller?.describes(this)) this.#caller = new Caller(this);
    return this.#caller;
  }

  /** The caller's own encoding, with what OP asked for laid over it. */
  encodingOver(base: DataEncoding): DataEncoding {
    const request = this.profile?.encoding;
    if (!request) return base;
    if (this.#encoding?.base !== base || this.#encoding.request !== request) {
      this.#encoding = { base, request, result: sessionEncoding(request, base) };
    }
    return this.#encoding.result;
  }

  /** Whether a fresh session would behave differently. */
  get hasState(): boolean {
    const remembers = this.etData || this.lastUserRead !== undefined;
    return Boolean(
      remembers || this.profile || this.backedOut || this.transaction.isOpen || !this.commandIds.isEmpty,
    );
  }
}
