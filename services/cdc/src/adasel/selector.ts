// Runs one SELECT on one change.
import type { AdaselLayout } from "@inverta/sequential";
import { bindChanges, bindCondition } from "./criteria.ts";
import { bindDisplay } from "./display.ts";
import type { ImagePair, LoggedImage } from "./logged-image.ts";
import type { Scope } from "./scope.ts";
import type { Instruction, Selection, SelectionKind } from "./statements.ts";

export type Action =
  | { readonly kind: "display"; readonly lines: () => string[] }
  | {
      readonly kind: "output";
      readonly output: number;
      readonly layout: AdaselLayout;
      readonly image: LoggedImage;
    }
  | Extract<Instruction, { kind: "skip" | "newPage" }>;

export type Selector = (change: ImagePair) => Action[];

/** An image on its way through the instructions. */
interface Pass {
  readonly change: ImagePair;
  readonly image: LoggedImage;
  /** Within the THEN of a CHANGES test, where the after image stands for the update: its before image. */
  readonly partner: LoggedImage | undefined;
  /** The CHANGES tests whose THEN has run for this change. */
  readonly fired: Set<Instruction>;
}

type Step = (pass: Pass) => Action[];

function bindAll(instructions: readonly Instruction[], scope: Scope): Step {
  const steps = instructions.map((instruction) => bind(instruction, scope));
  return (pass) => steps.flatMap((step) => step(pass));
}

function bind(instruction: Instruction, scope: Scope): Step {
  switch (instruction.kind) {
    case "skip":
    case "newPage":
      return () => [instruction];
    case "output": {
      const { output, layout } = instruction;
      return ({ image, partner }) =>
        (partner && layout !== "plain" ? [partner, image] : [image]).map((image) => ({
          kind: "output",
          output,
          layout,
          image,
        }));
    }
    case "display": {
      const show = bindDisplay(instruction, scope);
      const { images } = instruction;
      return ({ image, partner }) =>
        (partner && images ? [partner, image] : [image])
          .filter(({ type }) => images !== "BEFORE" || type === "BI")
          .map((image) => ({ kind: "display", lines: () => show(image) }));
    }
    case "if": {
      const holds = bindCondition(instruction.condition, scope);
      const [whenTrue, whenFalse] = [
        bindAll(instruction.whenTrue, scope),
        bindAll(instruction.whenFalse, scope),
      ];
      return (pass) => (holds(pass.image) ? whenTrue : whenFalse)(pass);
    }
    case "ifChanges": {
      const changes = bindChanges(instruction.object, scope);
      const [whenTrue, whenFalse] = [
        bindAll(instruction.whenTrue, scope),
        bindAll(instruction.whenFalse, scope),
      ];
      return (pass) => {
        const { before, after } = pass.change;
        if (!before || !after || !changes(before, after)) return whenFalse(pass);
        if (pass.fired.has(instruction)) return [];
        pass.fired.add(instruction);
        return whenTrue({ ...pass, image: after, partner: before });
      };
    }
  }
}

const imagesByKind: Record<SelectionKind, (type: "BI" | "AI", isUpdate: boolean) => boolean> = {
  ALL: () => true,
  BI: (type) => type === "BI",
  AI: (type) => type === "AI",
  NEW: (type, isUpdate) => type === "AI" && !isUpdate,
  DELETED: (type, isUpdate) => type === "BI" && !isUpdate,
  NEWDEL: (_, isUpdate) => !isUpdate,
  UPDATED: (_, isUpdate) => isUpdate,
};

/** Throws an InputError with line and column for a name or value that does not suit the file. */
export function bindSelection(selection: Selection, scope: Scope): Selector {
  const { kind, file, fromMicros, untilMicros } = selection;
  const filter = selection.filter && bindCondition(selection.filter, scope);
  const run = bindAll(selection.instructions, scope);
  return (change) => {
    const isUpdate = Boolean(change.before && change.after);
    const fired = new Set<Instruction>();
    const actionsFor = (image: LoggedImage | undefined): Action[] => {
      if (!image || image.origin.timeMicros < fromMicros || image.origin.timeMicros >= untilMicros) return [];
      const isOfKind =
        image.type === "C5" ? kind === "ALL" || file !== undefined : imagesByKind[kind](image.type, isUpdate);
      return isOfKind && (filter?.(image) ?? true) ? run({ change, image, partner: undefined, fired }) : [];
    };
    // The after image goes first, so that a CHANGES test fires in its turn if both images reach it.
    const afterActions = actionsFor(change.after);
    return [...actionsFor(change.before), ...afterActions];
  };
}
