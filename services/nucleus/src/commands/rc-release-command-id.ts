import type { CallContext } from "./call-context.ts";

/** RC frees one command ID, or all. Options narrow it: F formats, S read positions, I ISN lists. */
export function releaseCommandId(context: CallContext): void {
  const { call, session } = context;
  const id = call.commandId || undefined;
  const narrowed = ["F", "S", "I"].some((letter) => context.hasOption(letter));
  const releases = (letter: string): boolean => !narrowed || context.hasOption(letter);
  if (releases("S")) session.commandIds.releasePosition(id);
  if (releases("I")) session.commandIds.releaseList(id);
  if (releases("F")) session.commandIds.releaseFormat(call.additions5 || id);
}
