import type { Key, ReactNode } from "react";
import { Empty } from "./states.tsx";

/** `number` is set right, `code` in fixed width, `text` may wrap, and `actions` has no heading to see. */
export type Column<Row> = [
  heading: string,
  cell: (row: Row) => ReactNode,
  kind?: "number" | "code" | "text" | "actions",
];

interface TableProps<Row> {
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  /** What there is to say without rows. */
  empty: ReactNode;
  /** Needed where a row has a dialog, which must stay with its row as rows come and go. */
  keyOf?: (row: Row) => Key;
  classOf?: (row: Row) => string | undefined;
}

export function Table<Row>({ rows, columns, empty, keyOf, classOf }: TableProps<Row>): ReactNode {
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  const keyed = rows.map((row, place) => ({ row, key: keyOf?.(row) ?? place }));
  return (
    <div className="table">
      <table>
        <thead>
          <tr>
            {columns.map(([heading, , kind]) => (
              <th key={heading} scope="col" className={kind === "number" ? "is-number" : undefined}>
                <span className={kind === "actions" ? "unseen" : undefined}>{heading}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {keyed.map(({ row, key }) => (
            <tr key={key} className={classOf?.(row)}>
              {columns.map(([heading, cell, kind]) => (
                <td key={heading} className={kind && `is-${kind}`}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
