// Stops a user's commit at a chosen point, by code that is planted in the services.
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { plantBug, waitFor } from "../support/index.ts";
import { track } from "../support/resources.ts";

/** The gateway is "before" or "after" its call to a database. When "logged", the nucleus has yet to reply. */
export type Point = `${"before" | "logged" | "after"}-${"prepare" | "complete"}-${1 | 2}`;

export interface Pause {
  reached(): Promise<void>;
  release(): void;
}

export interface Pauses {
  gatewayEnv: { NODE_OPTIONS: string };
  nucleusEnv: { NODE_OPTIONS: string };
  /** For the next commit of the session with this job name. */
  at(job: string, points: readonly Point[]): Pause;
}

export async function startPauses(): Promise<Pauses> {
  const wanted = new Map<string, ServerResponse | undefined>();
  const server = createServer(({ url = "" }, response) => {
    if (wanted.has(url)) wanted.set(url, response);
    else response.writeHead(204).end();
  });
  // Otherwise it may close a connection just as a service uses it again.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  track({ stop: async () => void server.close().closeAllConnections() });
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const report = (job: string, when: string, phase: string, database: string): string =>
    `if (${phase}?.prepare || ${phase}?.completes) await fetch(
      ["${base}", ${job}, ["${when}", ${phase}.prepare ? "prepare" : "complete", ${database}].join("-")].join("/"));`;
  const inGateway = (when: string): string => report("this.#link.names.job", when, "phase", "database");
  const replying = "const reply = replyOf(outline, outcome, edition);";
  return {
    gatewayEnv: plantBug(
      "services/gateway/src/transactions/branches.ts",
      "return outcomeOf(await this.send(database, message, call.command));",
      `${inGateway("before")} const reply = await this.send(database, message, call.command);
       ${inGateway("after")} return outcomeOf(reply);`,
    ),
    nucleusEnv: plantBug(
      "services/nucleus/src/rpc/call-backend.ts",
      replying,
      `${report("session.names.job", "logged", "call.routing", "parts.database")} ${replying}`,
    ),
    at(job, points) {
      const paths = points.map((point) => `/${job}/${point}`);
      for (const path of paths) wanted.set(path, undefined);
      return {
        reached: async () => void (await waitFor(() => paths.every((path) => wanted.get(path)))),
        release() {
          for (const path of paths) {
            wanted.get(path)?.writeHead(204).end();
            wanted.delete(path);
          }
        },
      };
    },
  };
}
