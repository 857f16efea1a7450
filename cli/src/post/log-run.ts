import type { MessageInitShape } from "@bufbuild/protobuf";
import { PostprocessService, type RunRequestSchema } from "@inverta/api/postprocess/v1/postprocess";
import { isOutputName, type RunStep } from "@inverta/postprocess/engine";
import { connectTo } from "@inverta/service/client";
import type { Platform } from "../platform.ts";
import { type Delivery, deliver } from "./deliver.ts";

/** Has the postprocess service work through the log, and writes its outputs into `out`. */
export async function runOnLog(
  platform: Platform,
  request: MessageInitShape<typeof RunRequestSchema>,
  out: string,
  signal?: AbortSignal,
): Promise<Delivery> {
  const service = connectTo(PostprocessService, platform.address("postprocess"), platform.token);
  const ended = new AbortController();
  const options = { signal: AbortSignal.any([ended.signal, ...(signal ? [signal] : [])]) };

  async function* steps(): AsyncGenerator<RunStep> {
    for await (const { step } of service.run(request, options)) {
      if (step.case === "progress") yield { kind: "progress", imagesRead: Number(step.value.imagesRead) };
      if (step.case === "summary") yield { kind: "summary", summary: step.value };
      if (step.case !== "part") continue;
      if (!isOutputName(step.value.name)) throw new Error("postprocess sent an output with an unusable name");
      yield { kind: "part", name: step.value.name, bytes: step.value.data };
    }
  }

  try {
    return await deliver(steps(), out);
  } finally {
    ended.abort();
  }
}
