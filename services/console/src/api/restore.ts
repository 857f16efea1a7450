import { PassThrough } from "node:stream";
import { Code, ConnectError } from "@connectrpc/connect";
import type { StartRestoreRequest } from "@inverta/api/console/v1/console";
import { RecoveryService } from "@inverta/api/utilities/v1/recovery";
import { asUser, blame } from "../peers.ts";
import type { User } from "./user.ts";

const noFiles = {
  step: { case: "end", value: { problem: 'the console has only the save folder; use "inverta restore"' } },
};

/** A restore lasts as long as its call, so the console keeps that open after the browser has its answer. */
export function startRestore(
  { peers, token, signal }: User,
  { start }: StartRestoreRequest,
): Promise<{ job: bigint }> {
  const peer = peers.service("utilities");
  const started = Promise.withResolvers<{ job: bigint }>();
  const requests = new PassThrough({ objectMode: true });
  requests.write({ step: { case: "start", value: start } });
  const converse = async (): Promise<void> => {
    for await (const { step } of peers
      .client(RecoveryService, peer)
      .restore(requests, asUser(token, signal))) {
      if (step.case === "job") started.resolve({ job: step.value });
      else requests.write(noFiles);
    }
    started.reject(new ConnectError("the restore ended without a job", Code.Internal));
  };
  // A later failure is in the job's report.
  converse()
    .catch(blame(peer))
    .catch(started.reject)
    .finally(() => requests.end());
  return started.promise;
}
