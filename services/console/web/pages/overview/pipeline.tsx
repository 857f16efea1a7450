import type { ReactNode } from "react";
import { Link } from "wouter";
import type { Station, StationName } from "./stations.ts";

const [WIDTH, HEIGHT, COLUMN, ROW] = [156, 74, 196, 112];
const [MIDDLE, CENTRE] = [HEIGHT / 2, WIDTH / 2];

/** The line by which work reaches a station, from its own corner. */
const fromLeft = `M${WIDTH - COLUMN} ${MIDDLE}H0`;
const fromAbove = `M${CENTRE} ${HEIGHT - ROW}V0`;
const upwards = `M${CENTRE} 0V${HEIGHT - ROW}`;
const fromUpperLeft = `M${WIDTH - COLUMN} ${MIDDLE - ROW + 16}h12q8 0 8 8V${MIDDLE - 8}q0 8 8 8H0`;
/** From the applications, and on to the nucleus. */
const throughGateway = `${fromAbove}M${WIDTH} ${MIDDLE}h12q8 0 8 -8V${MIDDLE - ROW + 24}q0 -8 8 -8H${COLUMN}`;

const places: [name: StationName, column: number, row: number, line: string, page: string][] = [
  ["applications", 0, 0, "", "/users"],
  ["nucleus", 1, 0, fromLeft, "/users?tab=statistics"],
  ["PostgreSQL", 2, 0, fromLeft, "/databases"],
  ["plog", 3, 0, fromLeft, "/log"],
  ["cdc", 4, 0, fromLeft, "/changes"],
  ["NATS", 5, 0, fromLeft, "/changes"],
  ["gateway", 0, 1, throughGateway, "/partitions"],
  ["review", 1, 1, fromAbove, "/review"],
  ["utilities", 2, 1, upwards, "/jobs"],
  ["postprocess", 4, 1, fromAbove, "/profiles"],
  ["SQL targets", 5, 1, fromUpperLeft, "/changes"],
];

export function Pipeline({ stations }: { stations: Record<StationName, Station> }): ReactNode {
  return (
    <div className="pipeline">
      <svg viewBox={`-2 -2 ${5 * COLUMN + WIDTH + 4} ${ROW + HEIGHT + 4}`}>
        <title>The services, from a call to its change event</title>
        {places.map(([name, column, row, line, page]) => {
          const { state, lines, isBusy } = stations[name];
          return (
            <g
              key={name}
              transform={`translate(${column * COLUMN} ${row * ROW})`}
              className={state?.[1] ?? "outside"}
            >
              {line && <path d={line} className={isBusy ? "flowing" : undefined} />}
              <Link href={page} aria-label={[name, state?.[0], ...lines].filter(Boolean).join(", ")}>
                <rect width={WIDTH} height={HEIGHT} rx={8} />
                <text x={12} y={22} className="name">
                  {name}
                </text>
                <text x={WIDTH - 11} y={22} className="state">
                  {state?.[0]}
                </text>
                <text x={12} y={43}>
                  {lines[0]}
                </text>
                <text x={12} y={60}>
                  {lines[1]}
                </text>
              </Link>
            </g>
          );
        })}
      </svg>
    </div>
  );
}
