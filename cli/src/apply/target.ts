import { create } from "@bufbuild/protobuf";
import { type ApplyState, ApplyStateSchema, type ApplyTarget } from "@inverta/api/nucleus/v1/apply";
import type { FileLayout } from "@inverta/record";
import { definitionFromMessage, isnBounds, layoutOf, parametersFromMessage } from "@inverta/store";

/** A file that extracts are applied to. */
export interface Target {
  readonly file: number;
  readonly layout: FileLayout;
  readonly isns: readonly [low: number, high: number];
  readonly takesPrograms: boolean;
  state: ApplyState;
  /** The next transaction is to make the nucleus forget what has been applied. */
  rewinds: boolean;
}

export function targetOf({ file: status, state }: ApplyTarget, rewinds: boolean): Target {
  if (!status?.definition || !state) throw new Error("the nucleus did not describe the file");
  const parameters = parametersFromMessage(status.parameters);
  return {
    file: status.definition.file,
    layout: layoutOf(definitionFromMessage(status.definition)),
    isns: isnBounds(parameters),
    takesPrograms: !parameters.replicationUpdatesOnly && !parameters.readOnly,
    state: rewinds ? create(ApplyStateSchema) : state,
    rewinds,
  };
}
