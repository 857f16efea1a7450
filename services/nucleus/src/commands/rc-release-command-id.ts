import type { CallContext } from "../calls/call-context.ts";
import { formatIdOf } from "../calls/formats.ts";

/**
 * RC frees one command ID, or all. Options narrow it: S read positions, I ISN lists, F formats; C all global
 * formats, L the global one in additions 5, O the global ones of the file; E all formats of the file, and D those
 * of them that name the descriptor in additions 1.
 */
export function releaseCommandId(context: CallContext): void {
  const { call, session, nucleus } = context;
  const { commandIds } = session;
  const narrowed = [..."SIFCLODE"].some((letter) => context.hasOption(letter));
  const releases = (letter: string): boolean => !narrowed || context.hasOption(letter);
  if (releases("S")) commandIds.releasePosition(call.commandId || undefined);
  if (releases("I")) commandIds.releaseList(call.commandId || undefined);
  if (releases("F")) {
    const { pool, id } = formatIdOf(context, call.commandId);
    pool.release(id || undefined);
  }
  if (context.hasOption("C")) nucleus.globalFormats.release();
  if (context.hasOption("L")) nucleus.globalFormats.release(call.additions5);
  if (context.hasOption("O")) nucleus.globalFormats.releaseWhere(({ file }) => file === call.file);
  if (!context.hasOption("E") && !context.hasOption("D")) return;
  const name = context.hasOption("E") ? "" : call.additions1.slice(0, 2);
  for (const pool of [commandIds.formats, nucleus.globalFormats]) {
    pool.releaseWhere(({ file, texts }) => file === call.file && texts.some((text) => text.includes(name)));
  }
}
