// A process with the gateway's own port, which gives every call the same reply and has no nucleus.
import { create } from "@bufbuild/protobuf";
import { ClientNamesSchema, DirectReplySchema } from "@inverta/api/call/v1/direct_call";
import { Budget, createLogger } from "@inverta/service";
import { Port } from "../../../services/gateway/src/listeners/port.ts";

const [controlBlock, ...buffers] = process.argv.slice(2).map((hex) => Buffer.from(hex, "hex"));
const result = create(DirectReplySchema, {
  controlBlock: { response: 0 },
  raw: { controlBlock, describedBuffers: buffers.map((data) => ({ data })) },
});
const port = await Port.open(
  { host: "127.0.0.1", port: 0, database: 1, role: "reader", tls: false },
  {
    tls: undefined,
    connectionsMax: 100,
    frameMs: 30_000,
    budget: new Budget(2 ** 28),
    log: createLogger({ service: "gateway", level: "error" }),
    newUser: () => ({ link: { names: create(ClientNamesSchema), send: async () => result }, end: () => {} }),
  },
);
process.once("disconnect", () => process.exit());
process.send?.(port.listener.port);
