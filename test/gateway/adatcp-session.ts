// The client library's `call` over ADATCP, so that the same scenarios can run on either.
import type { Call, Reply, Session } from "@inverta/client";
import type { BufferOperand } from "../compat/raw-caller.ts";
import { AdatcpClient } from "./adatcp-client.ts";

export function adatcpSession(address: string): Pick<Session, "call" | "abandon"> {
  const opening = AdatcpClient.open(address);
  return {
    call: async (call) => callThrough(await opening, call),
    abandon: () => void opening.then(({ socket }) => socket.destroy()),
  };
}

async function callThrough(client: AdatcpClient, call: Call): Promise<Reply> {
  const bytes = (given: Uint8Array | string = ""): Buffer =>
    typeof given === "string" ? Buffer.from(given, "latin1") : Buffer.from(given);
  const buffer = (type: string, given: Uint8Array | string | undefined, size = 0): BufferOperand[] =>
    given?.length || size ? [{ type, data: bytes(given), size: size || bytes(given).length }] : [];
  const answer = await client.call(
    call.command,
    {
      file: call.file,
      cid: bytes(call.commandId),
      isn: call.isn,
      isl: call.isnLowerLimit,
      isq: call.isnQuantity,
      options: [call.option1, call.option2, call.option3].map((option) => option || " ").join(""),
      add1: bytes(call.additions1),
      add3: bytes(call.additions3),
      add4: bytes(call.additions4),
    },
    [
      ...buffer("F", call.formatBuffer),
      ...buffer("R", call.recordBuffer, call.recordBufferSize ?? 65_536),
      ...buffer("S", call.searchBuffer),
      ...buffer("V", call.valueBuffer),
      ...buffer("I", call.isnBuffer, call.isnBufferSize),
      ...buffer("M", undefined, call.multifetchBufferSize),
    ],
  );
  const { acbx, entries } = answer;
  const isns = answer.of("I");
  return {
    response: answer.rsp,
    subcode: answer.subcode,
    message: "",
    errorField: acbx.toString("latin1", 112, 114).replaceAll("\0", ""),
    errorOffset: acbx.readUInt32LE(104),
    commandId: Buffer.from(acbx.subarray(12, 16)),
    isn: answer.isn ?? 0,
    isnLowerLimit: answer.isl ?? 0,
    isnQuantity: answer.isq ?? 0,
    additions1: Buffer.from(answer.add1),
    recordBuffer: Buffer.from(answer.of("R")),
    isns: Array.from({ length: isns.length / 4 }, (_, index) => isns.readUInt32LE(4 * index)),
    multifetch: entries.map(([length = 0, response = 0, isn = 0, isnQuantity = 0]) => ({
      length,
      response,
      isn,
      isnQuantity,
    })),
  };
}
