import { existsSync } from "node:fs";
import { resolve } from "node:path";

const folder = resolve(
  process.env.INVERTA_SAMPLES || resolve(import.meta.dirname, "../../../shared/samples"),
);

/** Third-party sample files, which are not part of the project. Tests that read them skip without them. */
export const samplesFolder: string | undefined = existsSync(folder) ? folder : undefined;
