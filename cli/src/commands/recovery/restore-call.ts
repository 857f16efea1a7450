import { createReadStream } from "node:fs";
import { PassThrough } from "node:stream";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type {
  RestoreRequestSchema,
  RestoreResponse,
  RestoreStartSchema,
  SaveInfo,
} from "@inverta/api/utilities/v1/recovery";
import { describeFailure } from "../../failure.ts";
import type { RecoveryClient } from "./client.ts";
import { openSave, type SaveFile } from "./save-files.ts";
import type { SegmentFolders } from "./segment-folder.ts";

type Request = MessageInitShape<typeof RestoreRequestSchema>;
type Question = RestoreResponse["step"];

/** Makes a Restore call, and sends the files that it asks for. Resolves when the job has ended. */
export async function callRestore(
  recovery: RecoveryClient,
  start: MessageInitShape<typeof RestoreStartSchema>,
  segments: SegmentFolders,
  onJob: (id: bigint) => void,
): Promise<void> {
  const questions = new PassThrough({ objectMode: true });
  async function* requests(): AsyncGenerator<Request> {
    yield { step: { case: "start", value: start } };
    for await (const question of questions) yield* answer(question, segments);
  }
  try {
    for await (const { step } of recovery.restore(requests())) {
      if (step.case === "job") onJob(step.value);
      else questions.write(step);
    }
  } finally {
    questions.end();
  }
}

async function* answer(question: Question, segments: SegmentFolders): AsyncGenerator<Request> {
  let problem = "";
  try {
    for await (const value of await bytesOf(question, segments)) yield { step: { case: "data", value } };
  } catch (error) {
    problem = describeFailure(error);
  }
  yield { step: { case: "end", value: { problem } } };
}

async function bytesOf(
  question: Question,
  segments: SegmentFolders,
): Promise<AsyncIterable<Uint8Array> | Uint8Array[]> {
  if (question.case === "fetchSegment") return createReadStream(segments.pathOf(question.value));
  if (question.case === "fetchSave") return (await saveAt(question.value)).read();
  if (question.case === "findSave") return saveAt(question.value).then(() => []);
  throw new Error("the service asks for something that this version of the command does not know");
}

/** The path comes from the catalogue, so nothing is sent from there but the save that is meant. */
async function saveAt({ id, location }: SaveInfo): Promise<SaveFile> {
  const save = await openSave(location);
  if (save.id !== id) throw new Error(`${location} holds another save by now`);
  return save;
}
