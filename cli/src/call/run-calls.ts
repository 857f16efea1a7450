import { connect, InvertaError, type Names, type Session } from "@inverta/client";
import { InputError, readLines } from "@inverta/encoding";
import { write } from "../output.ts";
import type { Platform } from "../platform.ts";
import { parseCallLine, replyLine } from "./call-line.ts";

/** Room for the largest buffer, in hexadecimal. */
const lineBytesMax = 40 * 1024 * 1024;

interface User {
  session: Session;
  /** Additions 1 as the last reply under each command ID left it. */
  additions1: Map<string, string>;
}

/** A line that is not a call ends the run, since going on might commit a transaction without it. */
export async function runCalls(
  input: AsyncIterable<Uint8Array>,
  { grpc: address, token, home }: Platform,
  database: number,
  gateway = false,
): Promise<void> {
  const client = connect({ address, token, home, gateway, names: { job: "inverta" } });
  const users = new Map<string, User>();
  try {
    for await (const lines of readLines(input, { lineBytesMax })) {
      for (const line of lines) {
        const { user: label, names, call } = parseCallLine(line);
        const user = users.get(label) ?? { session: client.session({ database }), additions1: new Map() };
        users.set(label, user);
        if (names !== undefined) rename(user.session, names, line.number);
        call.additions1 ??= user.additions1.get(String(call.commandId ?? "").padEnd(4));
        const reply = replyLine(await user.session.call(call));
        if (String(call.commandId ?? "").trim()) user.additions1.set(reply.cid, reply.add1);
        await write(`${JSON.stringify(reply)}\n`);
      }
    }
  } finally {
    await client.close();
  }
}

function rename(session: Session, names: Names, line: number): void {
  try {
    session.setNames(names);
  } catch (error) {
    throw error instanceof InvertaError ? new InputError(error.message, { line, field: "names" }) : error;
  }
}
