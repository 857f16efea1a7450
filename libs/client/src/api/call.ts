/** Bytes, or text whose characters are bytes (Latin-1). */
export type Bytes = Uint8Array | string;

/** Node's Buffer, named so that a program without Node's type definitions compiles too. */
export type ReplyBytes = typeof globalThis extends { Buffer: { alloc(size: number): infer NodeBuffer } }
  ? NodeBuffer
  : Uint8Array;

/** A direct call: the fields of the control block, and the buffers. Text fields count as blank-padded. */
export interface Call {
  command: string;
  /** Default: the session's database. */
  database?: number | undefined;
  file?: number | undefined;
  commandId?: Bytes | undefined;
  isn?: number | undefined;
  isnLowerLimit?: number | undefined;
  isnQuantity?: number | undefined;
  option1?: string | undefined;
  option2?: string | undefined;
  option3?: string | undefined;
  additions1?: Bytes | undefined;
  additions2?: Bytes | undefined;
  additions3?: Bytes | undefined;
  additions4?: Bytes | undefined;
  additions5?: Bytes | undefined;
  formatBuffer?: string | undefined;
  recordBuffer?: Bytes | undefined;
  /** How many bytes may come back. Default 65,536. */
  recordBufferSize?: number | undefined;
  searchBuffer?: string | undefined;
  valueBuffer?: Bytes | undefined;
  isnBuffer?: Bytes | undefined;
  /** Four bytes for each ISN wanted. Default 0. */
  isnBufferSize?: number | undefined;
  /** Four bytes, and sixteen for each record wanted. Default 0. */
  multifetchBufferSize?: number | undefined;
  /** W3C trace context. Default: that of the active OpenTelemetry span. */
  traceparent?: string | undefined;
}

/** One record of a multifetch. */
export interface MultifetchEntry {
  /** Its share of the record buffer. */
  length: number;
  response: number;
  /** For L9, the occurrence. */
  isn: number;
  /** For L9, the number of records. */
  isnQuantity: number;
}

/** The control block and buffers as the call left them. A response other than 0 is a result, not an exception. */
export interface Reply {
  response: number;
  subcode: number;
  /** The cause of a response other than 0, in plain words. */
  message: string;
  /** The short name of the field at fault, if one is. */
  errorField: string;
  errorOffset: number;
  commandId: ReplyBytes;
  isn: number;
  isnLowerLimit: number;
  isnQuantity: number;
  additions1: ReplyBytes;
  /** The bytes produced. */
  recordBuffer: ReplyBytes;
  isns: number[];
  multifetch: MultifetchEntry[];
}
