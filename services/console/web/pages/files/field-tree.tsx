import type { Outline, OutlineDerived, OutlineField } from "@inverta/api/console/v1/console";
import type { ReactNode } from "react";
import { Badge, type Tone } from "../../ui/layout.tsx";
import { type Column, Table } from "../../ui/table.tsx";

export const formatNames: Readonly<Record<string, string>> = {
  A: "alphanumeric",
  W: "wide",
  P: "packed",
  U: "unpacked",
  F: "fixed point",
  B: "binary",
  G: "floating point",
};

const optionTones: Readonly<Record<string, Tone>> = { DE: "good", UQ: "good", MU: "info", PE: "info" };

interface Line {
  field: OutlineField;
  level: number;
  /** The tree's lines before its name. */
  branch: string;
}

function linesOf(fields: readonly OutlineField[], level = 1, trunk = ""): Line[] {
  return fields.flatMap((field, place) => {
    const [fork, line] =
      level === 1
        ? ["", ""]
        : place === fields.length - 1
          ? ["└─\u00a0", "\u00a0".repeat(3)]
          : ["├─\u00a0", "│\u00a0\u00a0"];
    return [{ field, level, branch: trunk + fork }, ...linesOf(field.members, level + 1, trunk + line)];
  });
}

interface FieldTreeProps {
  outline: Outline | undefined;
  actions?(item: OutlineField | OutlineDerived): ReactNode;
}

export function FieldTree({ outline, actions }: FieldTreeProps): ReactNode {
  const lines = linesOf(outline?.fields ?? []);
  const derived = outline?.derived ?? [];
  const named: Column<Line>[] = [
    ["Long name", ({ field }) => field.longName],
    ["Natural", ({ field }) => field.naturalFormat, "code"],
  ];
  return (
    <>
      <Table
        rows={lines}
        keyOf={({ field }) => field.name}
        classOf={({ field }) => (field.deleted ? "faded" : undefined)}
        empty="No fields."
        columns={[
          [
            "Field",
            ({ field, branch }) => (
              <>
                <span className="muted" aria-hidden>
                  {branch}
                </span>
                <strong>{field.name}</strong>
              </>
            ),
            "code",
          ],
          ...(lines.some(({ field }) => field.longName) ? named : []),
          ["Level", ({ level }) => level],
          [
            "Format",
            ({ field }) =>
              formatNames[field.format] ?? (
                <span className="muted">
                  {field.options.some((option) => option.startsWith("PE")) ? "periodic group" : "group"}
                </span>
              ),
          ],
          ["Length", ({ field }) => field.format && (field.length || "variable"), "number"],
          [
            "Options",
            ({ field }) =>
              field.options.map((option) => (
                <Badge key={option} tone={optionTones[option.slice(0, 2)]}>
                  {option}
                </Badge>
              )),
          ],
          ["Actions", ({ field }) => actions?.(field), "actions"],
        ]}
      />
      {derived.length > 0 && (
        <Table
          rows={derived}
          keyOf={({ name }) => name}
          empty=""
          columns={[
            ["Derived", ({ name }) => <strong>{name}</strong>, "code"],
            ["Long name", ({ longName }) => longName],
            [
              "Kind",
              ({ kind }) =>
                kind.endsWith("field") || kind === "constraint"
                  ? kind
                  : `${kind}${/^(su|hy)/.test(kind) ? "" : " "}descriptor`,
            ],
            ["Definition", ({ definition }) => definition, "code"],
            ["Actions", (item) => actions?.(item), "actions"],
          ]}
        />
      )}
    </>
  );
}
