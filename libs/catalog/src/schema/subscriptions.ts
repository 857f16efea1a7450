import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  integer,
  jsonb,
  primaryKey,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { bytea, inverta } from "./columns.ts";
import { databases } from "./databases.ts";
import type { Partitioning } from "./routing.ts";

/** A user's text, with the FDT version whose names it uses. */
interface Phrase {
  text: string;
  fdtVersion: number;
}

/** What decides which messages a log entry becomes. */
export interface SubscriptionDefinition {
  /** Ascending. */
  files: number[];
  /** By file number. */
  selections: Record<string, { fields?: Phrase; filter?: Phrase }>;
  encoding: "json" | "protobuf";
}

/** A partitioned file as it was when a subscription named it. */
export interface SubscribedFile {
  /** The name that the members share. */
  subscription: string;
  database: number;
  file: number;
  partitioning: Partitioning;
}

export interface StreamLimits {
  /** 0 means no limit, in both. */
  bytesMax: number;
  ageSecondsMax: number;
  whenFull: "stall" | "drop";
}

export interface IsnRange {
  file: number;
  fromIsn: number;
  toIsn: number;
}

/** An initial state under way. */
export interface InitialState extends IsnRange {
  nextIsn: number;
  /** The file's top ISN at the first chunk. Later records arrive as changes. */
  topIsn?: number;
  records: number;
}

/** What a user has asked for. The publisher does it once it has published up to position `at`. */
export type SubscriptionRequest = { at: number } & (
  | { kind: "change"; definition: SubscriptionDefinition }
  | { kind: "initial-state"; ranges: IsnRange[] }
  | { kind: "replay"; position: number }
);

export const subscriptions = inverta.table(
  "subscriptions",
  {
    /** Tells a subscription from an earlier one of the same name. */
    id: uuid("id").primaryKey().defaultRandom(),
    name: text("name").notNull(),
    database: integer("database")
      .notNull()
      .references(() => databases.number),
    files: integer("files").array().notNull(),
    /** Every file that it has had or is to have. Its stream may hold their events, so a reader needs them all. */
    carriedFiles: integer("carried_files").array().notNull().default([]),
    /** Set if it is the member, for its database, of a subscription to a partitioned file. */
    partitioned: jsonb("partitioned").$type<SubscribedFile>(),
    selections: jsonb("selections").$type<SubscriptionDefinition["selections"]>().notNull().default({}),
    encoding: text("encoding", { enum: ["json", "protobuf"] })
      .notNull()
      .default("json"),
    /** Its consumers keep copies, so it sends an initial state whenever changes alone would not do. */
    keepsCopies: boolean("keeps_copies").notNull().default(false),
    limits: jsonb("limits")
      .$type<StreamLimits>()
      .notNull()
      .default({ bytesMax: 0, ageSecondsMax: 0, whenFull: "stall" }),
    paused: boolean("paused").notNull().default(false),
    requests: jsonb("requests").$type<SubscriptionRequest[]>().notNull().default([]),
    history: uuid("history").notNull(),
    startPosition: bigint("start_position", { mode: "number" }).notNull(),
    /** The checkpoint: JetStream has confirmed every change up to this position… */
    position: bigint("position", { mode: "number" }).notNull(),
    /** …and the stream's last sequence was then this. */
    sequence: bigint("sequence", { mode: "number" }).notNull().default(0),
    /** Counts the requests done and the chunks read: all that the log alone does not decide. */
    step: bigint("step", { mode: "number" }).notNull().default(0),
    /** The messages that the last step made, in a form of the publisher's own. */
    outbox: jsonb("outbox"),
    /** Whether they come before the checkpoint, or straight after it. */
    outboxSent: boolean("outbox_sent").notNull().default(true),
    /** The number of messages that all steps have made. */
    stepMessages: bigint("step_messages", { mode: "number" }).notNull().default(0),
    initialStates: jsonb("initial_states").$type<InitialState[]>().notNull().default([]),
    /** The last replay. While its sequence is in the stream, so are events from as far back as its position. */
    replay: jsonb("replay").$type<{ number: number; sequence: number; position: number }>(),
    streamCreated: boolean("stream_created").notNull().default(false),
    warning: text("warning"),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  },
  // NATS keeps each stream in a folder of its name, and some file systems ignore case.
  (table) => [uniqueIndex("subscriptions_name").on(sql`lower(${table.name})`)],
);

/** Messages too large for NATS, in parts. The stream has a stand-in for each, at `sequence`. */
export const overflowParts = inverta.table(
  "overflow_parts",
  {
    subscription: uuid("subscription")
      .notNull()
      .references(() => subscriptions.id, { onDelete: "cascade" }),
    messageId: text("message_id").notNull(),
    part: integer("part").notNull(),
    sequence: bigint("sequence", { mode: "number" }).notNull(),
    bytes: bytea("bytes").notNull(),
  },
  (table) => [primaryKey({ columns: [table.subscription, table.messageId, table.part] })],
);
