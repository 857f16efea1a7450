import { Code, ConnectError } from "@connectrpc/connect";
import { ApplyService } from "@inverta/api/nucleus/v1/apply";
import { InputError } from "@inverta/encoding";
import { callerOf, type Routes } from "@inverta/service";
import { stateOf } from "../files/file-events.ts";
import { requireFile } from "../files/file-locks.ts";
import { statusOf } from "../files/file-routes.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Parts } from "../rpc/parts.ts";
import { applyBatch } from "./apply-batch.ts";
import { type Progress, readProgress } from "./apply-state.ts";

/** Adds the service behind `inverta apply` to a nucleus's others. */
export function withApply(parts: Parts, others: Routes): Routes {
  function active(): Nucleus {
    const nucleus = parts.nucleus();
    if (!nucleus?.isActive)
      throw new ConnectError(`database ${parts.database} is not active here`, Code.Unavailable);
    return nucleus;
  }

  return (router) => {
    others(router);
    router.service(ApplyService, {
      async *applyChanges(requests, context) {
        const nucleus = active();
        const run = { nucleus, caller: callerOf(context), signal: context.signal };
        const progress = new Map<number, Progress>();
        let release: (() => void) | undefined;
        try {
          for await (const { step } of requests) {
            if (step.case === "start" && !release) {
              const files = [...new Set(step.value.files)].map((file) => applicable(nucleus, file));
              release = nucleus.fileLocks.claim(files.map(({ number }) => number));
              await nucleus.flushBuffers(context.signal);
              for (const { number } of files) progress.set(number, await readProgress(nucleus, number));
              yield {
                targets: files.map((file) => ({
                  file: statusOf(stateOf(file)),
                  state: progress.get(file.number)?.state,
                })),
              };
              continue;
            }
            const before = step.case === "batch" && progress.get(step.value.file);
            if (!before)
              throw new InputError("an apply is one start, and then batches for the start's files");
            const outcome = await applyBatch(run, step.value, before);
            if (Array.isArray(outcome)) yield { conflicts: outcome };
            else {
              progress.set(step.value.file, outcome);
              yield { targets: [{ state: outcome.state }] };
            }
          }
        } finally {
          release?.();
        }
      },

      async getApplyState({ file }, { signal }) {
        const nucleus = active();
        requireFile(nucleus, file);
        await nucleus.flushBuffers(signal);
        return { state: (await readProgress(nucleus, file)).state };
      },
    });
  };
}

function applicable(nucleus: Nucleus, number: number): OpenFile {
  const file = requireFile(nucleus, number);
  const refuse = (reason: string): never => {
    throw new ConnectError(
      `extracts cannot be applied to file ${number}: ${reason}`,
      Code.FailedPrecondition,
    );
  };
  if (file.parameters.cipherCheck) refuse("it is ciphered");
  if (file.parameters.ownerField) refuse("it is a multiclient file");
  const [own] = file.layout.constraints;
  const reference = own ? { file: number, constraint: own } : nucleus.files.relations.referringTo(number)[0];
  // An extract goes by file and ISN, and already has what the source's cascades did.
  if (reference) {
    refuse(
      `it takes part in constraint ${reference.constraint.name} of file ${reference.file}. Drop that, and add it again after the cutover`,
    );
  }
  return file;
}
