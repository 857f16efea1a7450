import { nucleusOf } from "./nucleus.ts";
import { note } from "./output.ts";
import type { Platform } from "./platform.ts";

/** Only a frozen nucleus should cost the user the warning, and not a busy one. */
const answerMsMax = 15_000;

/** Programs read a whole expanded file under its anchor's number, so a user may expect the same elsewhere. */
export async function noteMembersLeftOut(
  platform: Platform,
  db: number,
  chosen: readonly number[],
): Promise<void> {
  // The command itself may need neither the nucleus nor the right to list files.
  const listed = await nucleusOf(platform, db)
    .then((nucleus) => nucleus.listFiles({}, { timeoutMs: answerMsMax }))
    .catch(() => undefined);
  for (const anchor of chosen) {
    const others = (listed?.files ?? []).flatMap(({ definition, parameters }) =>
      definition && parameters?.expandedAnchor === anchor && !chosen.includes(definition.file)
        ? definition.file
        : [],
    );
    if (others.length > 0)
      note(
        `warning: file ${anchor} is the anchor of an expanded file, whose other members are left out: ${others.join(", ")}`,
      );
  }
}
