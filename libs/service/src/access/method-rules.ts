import { type DescMethod, getOption } from "@bufbuild/protobuf";
import { MethodOptions_IdempotencyLevel as Idempotency } from "@bufbuild/protobuf/wkt";
import { Right, right } from "@inverta/api/access/v1/right";
import { isGrantedByFile } from "./rights.ts";

export function rightOf(method: DescMethod): Right {
  return getOption(method, right) || Right.ADMINISTER;
}

/** All is audited but look-ups. A method that needs a right on files takes records out, so it is never one. */
export function isAudited(method: DescMethod): boolean {
  const isLookUp =
    method.idempotency === Idempotency.NO_SIDE_EFFECTS || /^(List|Get|Watch)[A-Z]/.test(method.name);
  return !isLookUp || isGrantedByFile(rightOf(method));
}

export function methodNameOf({ parent, name }: DescMethod): string {
  return `${parent.typeName}/${name}`;
}
