import type { Outline } from "@inverta/api/console/v1/console";
import { X } from "lucide-react";
import { Fragment, type ReactNode, useState } from "react";
import { leavesOf } from "../../api/files.ts";
import { useParameters } from "../../shell/address.ts";
import { Options } from "../../ui/fields.tsx";
import { Form } from "../../ui/form.tsx";
import { numbered } from "./record-values.tsx";

/** The field, one of the client library's conditions, and the value. */
type Condition = [field: string, test: string, value: string];

const tests = [
  ["eq", "is"],
  ["startsWith", "starts with"],
  ["gte", "is at least"],
  ["lte", "is at most"],
  ["not", "is not"],
] as const;

/** They stand in the address as `where`. One that was garbled counts as none. */
export function conditionsIn(parameters: URLSearchParams): Condition[] {
  try {
    const given: unknown[][] = JSON.parse(parameters.get("where") ?? "[]");
    return given.map(([field, test, value]) => [String(field), String(test), String(value)]);
  } catch {
    return [];
  }
}

/** The parents of a superdescriptor that has a part other than text, whose bytes nobody could type. */
function partsOf(outline: Outline | undefined, key: string): string[] | undefined {
  const found = outline?.derived.find(({ name, longName }) => (longName || name) === key);
  if (found?.kind !== "super") return undefined;
  const leaves = leavesOf(outline?.fields ?? []);
  const parents = [...found.definition.matchAll(/(\w\w)\(\d/g)].flatMap(([, parent]) =>
    leaves.filter(({ name }) => name === parent),
  );
  return parents.some(({ format }) => !/[AW]/.test(format)) ? parents.map((parent) => parent.key) : undefined;
}

export function criteriaOf(conditions: readonly Condition[], outline: Outline | undefined): string {
  if (conditions.length === 0) return "";
  const all = conditions.map(([field, test, value]) => {
    const isInParts = test !== "startsWith" && partsOf(outline, field);
    return {
      [field]: { [test]: isInParts ? { parts: value.split("|").map((part) => part.trim()) } : value },
    };
  });
  return JSON.stringify({ $and: all });
}

export function SearchForm({ outline }: { outline: Outline | undefined }): ReactNode {
  const [parameters, setParameters] = useParameters();
  const leaves = leavesOf(outline?.fields ?? []).filter(({ options }) => !options.includes("LB"));
  const keysOf = (isDescriptor: boolean): [string, string][] =>
    leaves.filter(({ options }) => options.includes("DE") === isDescriptor).map(({ key }) => [key, key]);
  const derived =
    outline?.derived.filter(({ kind }) => kind !== "constraint" && !kind.endsWith("field")) ?? [];
  const descriptors = [
    ...keysOf(true),
    ...derived.map(({ name, longName }): [string, string] => [longName || name, longName || name]),
  ];
  const blank: Condition = [(descriptors[0] ?? keysOf(false)[0])?.[0] ?? "", "eq", ""];
  const given = conditionsIn(parameters);
  const asked = given.length > 0 ? given : [blank];
  const [conditions, setConditions] = useState(asked);
  // It follows the address. A new form for each search would lose the focus.
  const [where, setWhere] = useState(parameters.get("where"));
  if (where !== parameters.get("where")) {
    setWhere(parameters.get("where"));
    setConditions(asked);
  }
  const unordered = derived
    .filter(({ kind }) => kind === "phonetic")
    .map(({ name, longName }) => longName || name);

  const search = (): void => {
    const filled = conditions.filter(([, , value]) => value !== "");
    setParameters({ where: filled.length > 0 ? JSON.stringify(filled) : undefined, page: undefined });
  };
  const order = (
    <select
      aria-label="Order"
      value={parameters.get("order") ?? ""}
      onChange={({ target }) => setParameters({ order: target.value, page: undefined })}
    >
      <option value="">In ISN order</option>
      <Options
        choices={descriptors
          .filter(([key]) => !unordered.includes(key))
          .flatMap(
            ([key]) =>
              [
                [key, `By ${key}`],
                [`-${key}`, `By ${key}, descending`],
              ] as const,
          )}
      />
    </select>
  );
  return (
    <Form
      submit="Search"
      onSubmit={search}
      buttons={
        <>
          <button type="button" onClick={() => setConditions([...conditions, blank])}>
            Another condition
          </button>
          {order}
        </>
      }
    >
      <div className="grid-form condition-rows">
        {numbered(conditions).map(([number, condition]) => {
          const bind = (part: number, name: string): object => ({
            "aria-label": `Condition ${number} ${name}`,
            value: condition[part],
            onChange: ({ target }: { target: { value: string } }) =>
              setConditions(conditions.with(number - 1, condition.with(part, target.value) as Condition)),
          });
          return (
            <Fragment key={number}>
              <select {...bind(0, "field")}>
                <optgroup label="Descriptors">
                  <Options choices={descriptors} />
                </optgroup>
                <optgroup label="Other fields, which read every record">
                  <Options choices={keysOf(false)} />
                </optgroup>
              </select>
              <select {...bind(1, "test")}>
                <Options choices={tests} />
              </select>
              <input
                spellCheck={false}
                placeholder={
                  condition[1] === "startsWith" ? undefined : partsOf(outline, condition[0])?.join(" | ")
                }
                {...bind(2, "value")}
              />
              <button
                type="button"
                className="icon"
                aria-label={`Remove condition ${number}`}
                onClick={() =>
                  setConditions(conditions.length > 1 ? conditions.toSpliced(number - 1, 1) : [blank])
                }
              >
                <X size={14} />
              </button>
            </Fragment>
          );
        })}
      </div>
    </Form>
  );
}
