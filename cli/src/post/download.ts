import { createHash } from "node:crypto";
import type { Client } from "@connectrpc/connect";
import type { JobRun, JobService } from "@inverta/api/postprocess/v1/job";
import { isOutputName, type RunStep } from "@inverta/postprocess/engine";
import { type Delivery, deliver } from "./deliver.ts";

/** Copies a finished run's files into a folder, whole or not at all. */
export async function download(
  jobs: Client<typeof JobService>,
  { profile: name, number, summary }: JobRun,
  out: string,
  signal: AbortSignal,
): Promise<Delivery> {
  const ended = new AbortController();
  const options = { signal: AbortSignal.any([signal, ended.signal]) };

  async function* steps(): AsyncGenerator<RunStep> {
    if (!summary) throw new Error(`run ${number} of ${name} has not finished, so it has no files`);
    for (const { name: output, sha256 } of summary.outputs) {
      if (!isOutputName(output)) throw new Error("postprocess listed an output with an unusable name");
      const hash = createHash("sha256");
      yield { kind: "part", name: output, bytes: new Uint8Array() };
      for await (const { data } of jobs.readOutput({ name, number, output }, options)) {
        hash.update(data);
        yield { kind: "part", name: output, bytes: data };
      }
      if (hash.digest("hex") !== sha256)
        throw new Error(`${output} has been changed since run ${number} wrote it`);
    }
    yield { kind: "summary", summary };
  }

  try {
    return await deliver(steps(), out);
  } finally {
    ended.abort();
  }
}
