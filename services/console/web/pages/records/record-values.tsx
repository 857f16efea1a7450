// Records as JSON, drawn by their shape: a group as a list, an MU field as chips, a periodic group as a table.
import { Fragment, type ReactNode } from "react";

export type Json = string | number | boolean | null | Json[] | JsonRecord;
export interface JsonRecord {
  [key: string]: Json;
}

export function isRecord(value: Json | undefined): value is JsonRecord {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Control characters would be unseen, and those that turn the direction could make one value look like another. */
export function visible(value: string | number | boolean | null): string {
  return String(value).replace(
    /[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function numbered<Item>(items: readonly Item[]): [number, Item][] {
  return items.map((item, place) => [place + 1, item]);
}

export function Value({ value }: { value: Json | undefined }): ReactNode {
  if (value === null) return <em className="muted">null</em>;
  if (value === undefined || value === "" || (Array.isArray(value) && value.length === 0))
    return <span className="muted">–</span>;
  if (isRecord(value)) {
    return (
      <dl className="members">
        {Object.entries(value).map(([key, member]) => (
          <Fragment key={key}>
            <dt>{key}</dt>
            <dd>
              <Value value={member} />
            </dd>
          </Fragment>
        ))}
      </dl>
    );
  }
  if (!Array.isArray(value)) return <span className="value">{visible(value)}</span>;
  if (value.every(isRecord)) return <Occurrences occurrences={value} />;
  return (
    <ol className="values">
      {numbered(value).map(([number, item]) => (
        <li key={number} title={`Value ${number}`}>
          <Value value={item} />
        </li>
      ))}
    </ol>
  );
}

function Occurrences({ occurrences }: { occurrences: JsonRecord[] }): ReactNode {
  const keys = Object.keys(occurrences[0] ?? {});
  return (
    <div className="occurrences">
      <table>
        <thead>
          <tr>
            <th scope="col">#</th>
            {keys.map((key) => (
              <th key={key} scope="col">
                {key}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {numbered(occurrences).map(([number, occurrence]) => (
            <tr key={number}>
              <th scope="row">{number}</th>
              {keys.map((key) => (
                <td key={key}>
                  <Value value={occurrence[key]} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
