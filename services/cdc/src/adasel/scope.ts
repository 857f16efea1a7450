import { type CodePage, InputError } from "@inverta/encoding";
import type { Shape } from "../extract/shapes.ts";
import type { LoggedImage } from "./logged-image.ts";
import { faultAt, type Token } from "./scanner.ts";

/** What the names in one SELECT can refer to. */
export interface Scope {
  /** Those that the file has in the stretch, oldest first; or else why no field can be named. */
  readonly shapes: readonly Shape[] | string;
  readonly hasUserData: boolean;
  /** In which IDs are compared, and shown in hexadecimal. */
  readonly idPage: CodePage;
  warn(text: string): void;
}

export function specialObject(
  token: Token,
  scope: Scope,
): "ISN" | "USERDATA" | "USERID" | "USERTID" | undefined {
  const name = (["ISN", "USERDATA", "USERID", "USERTID"] as const).find(
    (word) => word === token.text.toUpperCase(),
  );
  if (name === "USERDATA" && !scope.hasUserData)
    throw faultAt(token, "USERDATA needs a SELECT from the checkpoint file");
  return name;
}

/**
 * Gives a field's use its meaning in each of the file's shapes. It must have one in some shape. For the images
 * of the others, which are of another definition of the file number, the result is undefined.
 */
export function bindField<Bound>(
  token: Token,
  { shapes, warn }: Scope,
  bind: (shape: Shape) => Bound,
): (image: LoggedImage) => Bound | undefined {
  if (typeof shapes === "string") throw faultAt(token, shapes);
  const bound = new Map<Shape | undefined, Bound>();
  const faults = new Map<Shape, InputError>();
  for (const shape of shapes) {
    try {
      bound.set(shape, bind(shape));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(shape, error);
    }
  }
  if (bound.size === 0) throw [...faults.values()].at(-1);
  for (const [{ version }, { message }] of faults)
    warn(`${message} in FDT version ${version}, whose images it passes over`);
  return ({ shape }) => bound.get(shape);
}
