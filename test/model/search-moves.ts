import type { Random } from "../support/index.ts";
import { type Move, someValue } from "./moves.ts";
import {
  bytesOf,
  compare,
  descriptors,
  elementOf,
  type Row,
  type Value,
  valuesOf,
  wholeFormat,
  wholeRecord,
} from "./records.ts";

interface Expression {
  text: string;
  values: string;
  holds(row: Row): boolean;
}

const comparators: Record<string, number[]> = {
  EQ: [0],
  NE: [-1, 1],
  LT: [-1],
  LE: [-1, 0],
  GT: [1],
  GE: [0, 1],
};

function someTerm(random: Random): Expression {
  const name = random.pick([...descriptors, "ND"] as const);
  const occurrence = name === "BA" ? random.below(3) : 0;
  const element = elementOf(name) + (occurrence || "");
  const term = (text: string, values: Value[], test: (value: Value) => boolean): Expression => ({
    text,
    values: values.map(bytesOf).join(""),
    holds: (row) =>
      valuesOf(row, name).some(([value, at]) => (!occurrence || at === occurrence) && test(value)),
  });
  const [low, middle, high] = [0, 0, 0].map(() => someValue(random, name)).sort(compare) as [
    Value,
    Value,
    Value,
  ];
  const inRange = (value: Value): boolean => compare(value, low) >= 0 && compare(value, high) <= 0;
  const shape = random.below(6);
  if (shape === 0) return term(`${element},S,${element}`, [low, high], inRange);
  if (shape === 1)
    return term(
      `${element},S,${element},N,${element}`,
      [low, high, middle],
      (value) => inRange(value) && value !== middle,
    );
  if (shape === 2)
    return term(`${element},O,${element}`, [high, low], (value) => value === low || value === high);
  const [comparator, signs] = random.pick(Object.entries(comparators));
  return term(`${element},${comparator}`, [middle], (value) => signs.includes(compare(value, middle)));
}

/** Y joins R expressions, R joins D expressions, and D joins terms. */
function someExpression(random: Random, connectors = "YRD"): Expression {
  const [connector] = connectors;
  if (!connector) return someTerm(random);
  const parts = Array.from({ length: random.chance(0.3) ? 2 : 1 }, () =>
    someExpression(random, connectors.slice(1)),
  );
  return {
    text: parts.map(({ text }) => text).join(`,${connector},`),
    values: parts.map(({ values }) => values).join(""),
    holds: (row) => parts[connector === "R" ? "some" : "every"]((part) => part.holds(row)),
  };
}

const sortable = ["AB", "AC", "MF", "ND"] as const;

/** An MU field sorts by its lowest value. */
function sortValue(row: Row, name: (typeof sortable)[number]): Value {
  return name === "MF" ? (row.MF.toSorted()[0] ?? " ") : row[name];
}

export const find: Move = ({ random, file, state }) => {
  const expression = someExpression(random);
  const isnLowerLimit = random.chance(0.2) ? random.below(file.topIsn + 1) : 0;
  const found = file.all().filter(([isn, row]) => isn > isnLowerLimit && expression.holds(row));
  const order = random.chance(0.3) ? [random.pick(sortable), random.pick(sortable)] : [];
  const sign = order.length > 0 && random.chance(0.5) ? -1 : 1;
  for (const name of order.toReversed())
    found.sort(([, a], [, b]) => sign * compare(sortValue(a, name), sortValue(b, name)));
  const isns = found.map(([isn]) => isn);
  const room = random.below(6);
  state.sequences.set("LIST", isns.slice(room));
  return [
    {
      command: order.length > 0 ? "S2" : "S1",
      commandId: "LIST",
      option1: "I",
      option2: sign < 0 ? "D" : "",
      additions1: order.join(""),
      isnLowerLimit,
      searchBuffer: `${expression.text}.`,
      valueBuffer: expression.values,
      formatBuffer: wholeFormat,
      isnBufferSize: 4 * room,
    },
    {
      response: 0,
      isnQuantity: isns.length,
      isns: isns.slice(0, room),
      record: found[0] ? wholeRecord(found[0][1]) : "",
    },
  ];
};

export const getNext: Move = ({ file, state }) => {
  const call = { command: "L1", commandId: "LIST", option2: "N", formatBuffer: wholeFormat };
  const list = state.sequences.get("LIST") as number[] | undefined;
  if (!list) return [call, { response: 21 }];
  for (let isn = list.shift(); isn !== undefined; isn = list.shift()) {
    const row = file.rows.get(isn);
    if (row) return [call, { response: 0, isn, record: wholeRecord(row) }];
  }
  state.sequences.delete("LIST");
  return [call, { response: 3 }];
};
