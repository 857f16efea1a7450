import { BufferType, type DirectReply } from "@inverta/api/call/v1/direct_call";
import { api } from "../../api/clients.ts";
import { Store } from "../../api/store.ts";
import { credentials } from "../../api/token.ts";
import type { Values } from "../../ui/form.tsx";
import { bytesOf } from "./buffers.ts";

export interface Exchange {
  number: number;
  command: string;
  file: number;
  sent: { type: BufferType; data: Uint8Array }[];
  reply: DirectReply | undefined;
  traceId: string;
}

/** One Adabas user for each database and browser tab. */
interface Conversation {
  session: string;
  /** The latest first. */
  exchanges: Exchange[];
}

const EXCHANGES_KEPT = 20;
const RECORD_BUFFER_BYTES = 65_536;

export const conversations = new Store<ReadonlyMap<number, Conversation>>(new Map());
credentials.subscribe(() => conversations.set(new Map()));

function randomHex(bytes: number): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");
}

/** The form's fields are named as the keys of `inverta call`. */
export async function send(database: number, values: Values): Promise<void> {
  const bytes = (name: string, label: string): Uint8Array => bytesOf(label, values.exact(name));
  const [command, file] = [values.text("cmd").toUpperCase(), values.number("file")];
  const options = values.exact("options").toUpperCase();
  const record = bytes("rb", "the record buffer");
  const sent = [
    { type: BufferType.FORMAT, data: bytes("fb", "the format buffer") },
    {
      type: BufferType.RECORD,
      data: record,
      size: /^([LS]|RE|OP)/.test(command) ? Math.max(RECORD_BUFFER_BYTES, record.length) : 0,
    },
    { type: BufferType.SEARCH, data: bytes("sb", "the search buffer") },
    { type: BufferType.VALUE, data: bytes("vb", "the value buffer") },
    // As in the classic control block, the ISN buffer doubles as the multifetch buffer.
    {
      type: /^L.[MO]/.test(command + options) ? BufferType.MULTIFETCH : BufferType.ISN,
      data: new Uint8Array(),
      size: values.number("ibl"),
    },
  ].filter(({ data, size }) => data.length > 0 || size);
  const { session, exchanges } = conversations.get().get(database) ?? { session: "", exchanges: [] };
  const commandId = bytes("cid", "the command ID");
  const controlBlock = {
    command,
    file,
    options,
    commandId,
    isn: BigInt(values.number("isn")),
    isnLowerLimit: BigInt(values.number("isl")),
    isnQuantity: BigInt(values.number("isq")),
    additions1: bytes("add1", "Additions 1"),
    additions3: bytes("add3", "the password"),
    additions4: bytes("add4", "the cipher code"),
  };
  const traceId = randomHex(16);
  const call = {
    controlBlock,
    buffers: sent,
    traceparent: `00-${traceId}-${randomHex(8)}-01`,
    names: { job: "console", program: "workbench" },
  };
  const answer = await api.calls(database).call({ session, call });
  const exchange = {
    number: (exchanges[0]?.number ?? 0) + 1,
    command,
    file,
    sent,
    reply: answer.reply,
    traceId,
  };
  const conversation = {
    session: answer.session,
    exchanges: [exchange, ...exchanges].slice(0, EXCHANGES_KEPT),
  };
  conversations.set(new Map(conversations.get()).set(database, conversation));
}
