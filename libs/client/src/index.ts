export type { Bytes, Call, MultifetchEntry, Reply } from "./call.ts";
export { type Client, type ClientOptions, connect, type SessionOptions } from "./client.ts";
export type { Session } from "./session.ts";
