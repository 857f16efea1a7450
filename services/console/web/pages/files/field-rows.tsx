import { X } from "lucide-react";
import { Fragment, type ReactNode, useEffect, useState } from "react";
import { Options } from "../../ui/fields.tsx";
import { formatNames } from "./field-tree.tsx";

interface FieldRow {
  id: number;
  level: string;
  name: string;
  length: string;
  format: string;
  options: string;
}

const formats = [...Object.entries(formatNames), ["", "group"]] as [string, string][];

function statementOf({ level, name, length, format, options }: FieldRow): string {
  return [level, name, ...(format ? [length || "0", format] : []), ...options.split(/[\s,]+/).filter(Boolean)]
    .join()
    .toUpperCase();
}

/** AA, AB and so on. */
function freeName(taken: readonly string[]): string {
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  return (
    letters
      .flatMap((first) => letters.map((second) => first + second))
      .find((name) => !taken.includes(name)) ?? ""
  );
}

/** Fields one by one. The form gets them as statements, in `statements`. */
export function FieldRows({
  taken = [],
  onChange,
}: {
  taken?: readonly string[];
  onChange?(statements: string): void;
}): ReactNode {
  const withAnother = (earlier: FieldRow[]): FieldRow[] => {
    const last = earlier.at(-1);
    const level = String(Number(last?.level ?? 1) + (last?.format === "" ? 1 : 0));
    const name = freeName([...taken, ...earlier.map((row) => row.name.toUpperCase())]);
    return [...earlier, { id: (last?.id ?? 0) + 1, level, name, length: "10", format: "A", options: "" }];
  };
  const [rows, setRows] = useState(() => withAnother([]));
  const statements = rows.map(statementOf).join("\n");
  useEffect(() => onChange?.(statements), [onChange, statements]);
  return (
    <div className="stack">
      <div className="grid-form field-rows">
        {["Level", "Name", "Length", "Format", "Options", ""].map((heading) => (
          <small key={heading}>{heading}</small>
        ))}
        {rows.map((row, place) => {
          const bind = (key: keyof FieldRow): object => ({
            "aria-label": `Field ${place + 1} ${key}`,
            value: row[key],
            onChange: ({ target }: { target: { value: string } }) =>
              setRows(rows.with(place, { ...row, [key]: target.value })),
          });
          return (
            <Fragment key={row.id}>
              <input type="number" min={1} max={7} required {...bind("level")} />
              <input className="fixed" maxLength={2} required {...bind("name")} />
              <input type="number" min={0} disabled={!row.format} {...bind("length")} />
              <select {...bind("format")}>
                <Options choices={formats} />
              </select>
              <input className="fixed" placeholder={row.format ? "DE UQ NU MU" : "PE"} {...bind("options")} />
              <button
                type="button"
                className="icon"
                aria-label={`Remove field ${place + 1}`}
                disabled={rows.length === 1}
                onClick={() => setRows(rows.toSpliced(place, 1))}
              >
                <X size={14} />
              </button>
            </Fragment>
          );
        })}
      </div>
      <input type="hidden" name="statements" value={statements} />
      <div>
        <button type="button" onClick={() => setRows(withAnother(rows))}>
          Another field
        </button>
      </div>
    </div>
  );
}
