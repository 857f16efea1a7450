export type { Bytes, Call, MultifetchEntry, Reply } from "./api/call.ts";
export type { Client, ClientOptions, Session, SessionOptions } from "./api/client.ts";
export type { Change, Consumer, ConsumerOptions, LargeValue, Notice, Transaction } from "./api/consumer.ts";
export type { Criteria } from "./api/criteria.ts";
export { type ErrorCode, InvertaError } from "./api/error.ts";
export type { Names } from "./api/names.ts";
export type { RecordFile, RecordInput, Sequence, StoredRecord } from "./api/record-file.ts";
export { connect } from "./connect.ts";
export { consume } from "./consume.ts";
