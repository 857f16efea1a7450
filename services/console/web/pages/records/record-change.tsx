import type { ReactNode } from "react";
import { isRecord, type Json, type JsonRecord, Value, visible } from "./record-values.tsx";

/** Each value under a name such as PAY(2).BONUS(1). */
function flatten(value: Json, path = ""): [string, string][] {
  if (Array.isArray(value)) return value.flatMap((item, place) => flatten(item, `${path}(${place + 1})`));
  if (!isRecord(value)) return [[path, visible(value)]];
  return Object.entries(value).flatMap(([key, member]) => flatten(member, path ? `${path}.${key}` : key));
}

/** An update shows the values that differ, and a store or a delete its whole record. */
export function RecordChange({
  before,
  after,
}: {
  before: JsonRecord | null;
  after: JsonRecord | null;
}): ReactNode {
  if (!before || !after) return (after ?? before) && <Value value={after ?? before} />;
  const [old, current] = [new Map(flatten(before)), new Map(flatten(after))];
  const changed = [...new Set([...current.keys(), ...old.keys()])].filter(
    (path) => old.get(path) !== current.get(path),
  );
  return (
    <>
      {changed.length === 0 ? (
        <p className="muted">No value differs.</p>
      ) : (
        <table className="difference">
          <thead>
            <tr>
              {["Field", "Before", "After"].map((heading) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {changed.map((path) => (
              <tr key={path}>
                <th scope="row">{path}</th>
                <td>{old.get(path) ? <del>{old.get(path)}</del> : <Value value="" />}</td>
                <td>{current.get(path) ? <ins>{current.get(path)}</ins> : <Value value="" />}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <details>
        <summary>Whole record</summary>
        <div className="columns">
          <Value value={before} />
          <Value value={after} />
        </div>
      </details>
    </>
  );
}
