import type { Subscription } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import type { ChangeEventJson } from "@inverta/events";
import type { Definitions } from "@inverta/store";
import { selectFile } from "../filters/file-selection.ts";
import type { Outbox } from "../publish/step.ts";
import { type Draft, imageJson } from "./draft.ts";

/** The messages of the step that a subscription has just made. */
export async function* outboxDrafts(
  definitions: Definitions,
  subscription: Subscription,
  { firstIndex, time, chunk, notices }: Outbox,
): AsyncGenerator<Draft> {
  const { database: db, history, position } = subscription;
  if (chunk) {
    const { file, fdtVersion, records } = chunk;
    const shape = await selectFile(subscription, definitions, file, fdtVersion);
    const id = `${history}:${position}:${firstIndex}`;
    for (const [at, [isn, image]] of records.entries()) {
      const index = firstIndex + at;
      const message = (): ChangeEventJson => ({
        op: "r",
        before: null,
        after: imageJson(
          shape,
          isn,
          shape.definition.layout.decompress(toByteString(Buffer.from(image, "base64"))),
        ),
        source: {
          db,
          file,
          isn,
          position: String(position),
          index,
          history,
          fdtVersion,
          commitTime: time,
          user: null,
          session: "",
        },
        transaction: { id, place: at + 1, count: records.length },
        traceparent: null,
      });
      yield { position, index, shape, message };
    }
  }
  for (const [at, notice] of notices.entries())
    yield { position, index: firstIndex + (chunk?.records.length ?? 0) + at, message: () => notice };
}
