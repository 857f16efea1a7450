export type JsonValue = string | number | boolean | null | JsonRecord | JsonValue[];
export interface JsonRecord {
  [name: string]: JsonValue;
}

type Overflow = { id: string; bytes: number };

/** The JSON form of inverta.cdc.v1.ChangeEvent, where each field is described. */
export interface ChangeEventJson {
  op: "c" | "u" | "d" | "r" | "t";
  before: JsonRecord | null;
  after: JsonRecord | null;
  source: {
    db: number;
    file: number;
    isn: number;
    position: string;
    index: number;
    history: string;
    fdtVersion: number;
    commitTime: string;
    user: string | null;
    session: string;
    realDb?: number;
    partition?: number;
  };
  transaction: { id: string; place: number; count: number };
  traceparent: string | null;
  cause?: "refresh" | "file-delete" | "replace" | "filter";
  overflow?: Overflow;
}

/** The JSON form of inverta.cdc.v1.Notice. */
export type NoticeJson = {
  notice:
    | "defined"
    | "fields-added"
    | "redefined"
    | "loaded"
    | "user-data"
    | "partition-emptied"
    | "initial-state-started"
    | "initial-state-ended"
    | "subscription-changed"
    | "replay";
  db: number;
  history: string;
  position: string;
  time: string;
  realDb?: number;
  partition?: number;
  file?: number;
  fdtVersion?: number;
  fdt?: string;
  ddm?: string;
  records?: number;
  data?: string;
  user?: string;
  fromIsn?: number;
  toIsn?: number;
  files?: number[];
  cause?: string;
  overflow?: Overflow;
};

export type StreamMessage = ChangeEventJson | NoticeJson;
