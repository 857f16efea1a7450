import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "./log.ts";
import { SettingError, setting } from "./settings.ts";

const env = "INVERTA_HYPEREXIT_MODULE";
const exitNumberMax = 255;

/** For a service that writes records. */
export const hyperExitSettings = {
  hyperExitModule: setting.optional(
    setting.text({
      env,
      help: "The absolute path of the module whose exports hyperexit1, hyperexit2, … compute hyperdescriptors.",
    }),
  ),
};

/** The operator's functions by exit number. */
export async function loadHyperExits<Exit>(path: string | undefined): Promise<Map<number, Exit>> {
  const exits = new Map<number, Exit>();
  if (path === undefined) return exits;
  const exported: Record<string, unknown> = await import(pathToFileURL(resolve(path)).href).catch(
    (error: unknown) => {
      throw new SettingError(`${env} names a module that cannot be loaded: ${messageOf(error)}`);
    },
  );
  for (let number = 1; number <= exitNumberMax; number++) {
    const exit = exported[`hyperexit${number}`];
    if (typeof exit === "function") exits.set(number, exit as Exit);
  }
  if (exits.size === 0)
    throw new SettingError(`${env} names a module that exports no function such as hyperexit1`);
  return exits;
}
