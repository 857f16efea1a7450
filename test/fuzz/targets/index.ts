import type { Targets } from "../target.ts";
import { callTargets } from "./calls.ts";
import { copyTargets } from "./copies.ts";
import { definitionTargets } from "./definitions.ts";
import { recordTargets } from "./records.ts";
import { statementTargets } from "./statements.ts";

export const targets: Targets = {
  ...definitionTargets,
  ...callTargets,
  ...statementTargets,
  ...recordTargets,
  ...copyTargets,
};
