import {
  type Cell,
  type Column,
  ColumnRole,
  type ReportTable,
  type Row,
} from "@inverta/api/review/v1/review";
import { Fragment, type ReactNode } from "react";
import { Link } from "wouter";
import { useParameters } from "../../shell/address.ts";
import { Options } from "../../ui/fields.tsx";
import { count } from "../../ui/format.ts";
import { Callouts, Panel } from "../../ui/layout.tsx";
import { Meter } from "../../ui/meter.tsx";
import { Table, type Column as TableColumn } from "../../ui/table.tsx";
import { numbered, visible } from "../records/record-values.tsx";

export const ROWS_SHOWN = 200;
const BARS_SHOWN = 12;

function isMeasure({ role }: Column): boolean {
  return role !== ColumnRole.KEY && role !== ColumnRole.ROW;
}

function numberIn(cell: Cell | undefined): number {
  return cell?.value.case === "number" ? cell.value.value : 0;
}

function textIn(cell: Cell | undefined, column: Column): string {
  if (cell?.value.case !== "number") return visible(cell?.value.value ?? "");
  const digits = { minimumFractionDigits: column.decimals, maximumFractionDigits: column.decimals };
  return cell.value.value.toLocaleString("en-US", { ...digits, useGrouping: isMeasure(column) });
}

/** Its rows as a chart and as a table. */
export function ReportView({ table }: { table: ReportTable }): ReactNode {
  const { rows, total, hiddenRows, droppedCommands, overflowCommands } = table;
  const placed = table.columns
    .map((column, place) => ({ column, place }))
    .filter(({ column }) => column.name !== "DBID" || !table.database);
  const columns = placed.map(({ column, place }, shownPlace): TableColumn<Row> => {
    const cell = (row: Row): ReactNode => {
      const text = textIn(row.cells[place], column);
      if (column.field === "TRACEID" && text) return <Link href={`/traces/${text}`}>Trace</Link>;
      return text || (row === total && shownPlace === 0 ? "Total" : "");
    };
    return [column.name, cell, isMeasure(column) ? "number" : undefined];
  });
  const warnings = [
    droppedCommands ? `${count(droppedCommands)} commands never reached Review.` : "",
    overflowCommands ? `${count(overflowCommands)} commands were left out, since the report was full.` : "",
  ];
  return (
    <>
      <Callouts tone="warn" lines={warnings} />
      <Chart table={table} />
      <Panel title="Rows" note={hiddenRows > 0 && `${count(hiddenRows)} more are not shown`}>
        <Table
          rows={total && rows.length > 1 ? [...rows, total] : rows}
          columns={columns}
          classOf={(row) => (row === total ? "total" : undefined)}
          empty="No command has been counted yet."
        />
      </Panel>
    </>
  );
}

function Chart({ table: { columns, rows } }: { table: ReportTable }): ReactNode {
  const [parameters, setParameters] = useParameters();
  const measures = columns.filter(isMeasure);
  const measure = measures.find(({ name }) => name === parameters.get("chart")) ?? measures[0];
  if (!measure || rows.length === 0) return null;
  const place = columns.indexOf(measure);
  const top = rows
    .toSorted((a, b) => numberIn(b.cells[place]) - numberIn(a.cells[place]))
    .slice(0, BARS_SHOWN);
  const labelOf = ({ cells }: Row): string =>
    columns
      .flatMap(
        (column, at) =>
          (column.role === ColumnRole.KEY && column.name !== "DBID" && textIn(cells[at], column)) || [],
      )
      .join(" · ");
  const picker = (
    <select
      aria-label="Measure"
      value={measure.name}
      onChange={({ target }) => setParameters({ chart: target.value })}
    >
      <Options choices={measures.map(({ name }) => [name, name])} />
    </select>
  );
  return (
    <Panel title="Chart" note={`the highest by ${measure.name}`} actions={picker} padded>
      <div className="bars">
        {numbered(top).map(([rank, row]) => (
          <Fragment key={rank}>
            <span className="cut" title={labelOf(row)}>
              {labelOf(row) || "All"}
            </span>
            <Meter share={numberIn(row.cells[place]) / numberIn(top[0]?.cells[place])} />
            <span>{textIn(row.cells[place], measure)}</span>
          </Fragment>
        ))}
      </div>
    </Panel>
  );
}
