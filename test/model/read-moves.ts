import type { Call } from "@inverta/client";
import { type Move, type Prediction, someIsn, someValue, type Turn } from "./moves.ts";
import {
  bytesOf,
  compare,
  descriptors,
  elementOf,
  type Searchable,
  type Value,
  valuesOf,
  wholeFormat,
  wholeRecord,
} from "./records.ts";

/** A value, and an ISN or occurrence. */
type Place = [Value, number];

interface Walk {
  name: Searchable;
  descending: boolean;
  start: Value | undefined;
  place: Place | undefined;
}

const comparePlaces = (a: Place, b: Place): number => compare(a[0], b[0]) || a[1] - b[1];

/** The places that a walk has still to come to, in order. */
function ahead(places: Place[], { descending, start, place }: Omit<Walk, "name">): Place[] {
  const sign = descending ? -1 : 1;
  return places
    .filter(
      (one) =>
        (start === undefined || compare(one[0], start) * sign >= 0) &&
        (!place || comparePlaces(one, place) * sign > 0),
    )
    .sort((a, b) => comparePlaces(a, b) * sign)
    .filter((one, index, all) => index === 0 || comparePlaces(one, all[index - 1] ?? one) !== 0);
}

/** Goes on with the user's walk under this command ID, or starts one. */
function walkOf({ random, state }: Turn, commandId: string): [Walk, Partial<Call>] {
  const earlier = state.sequences.get(commandId) as Walk | undefined;
  const name = earlier?.name ?? random.pick(descriptors);
  const start = random.chance(0.6) ? someValue(random, name) : undefined;
  const walk = earlier ?? { name, descending: random.chance(0.4), start, place: undefined };
  state.sequences.set(commandId, walk);
  const buffers =
    walk.start === undefined ? {} : { searchBuffer: `${elementOf(name)}.`, valueBuffer: bytesOf(walk.start) };
  return [
    walk,
    {
      commandId,
      option2: walk.descending ? "D" : "A",
      additions1: earlier ? `${name}++++++` : name,
      ...buffers,
    },
  ];
}

/** One record or, at random, a multifetch of several. */
function deliver(
  turn: Turn,
  commandId: string,
  walk: Omit<Walk, "name">,
  places: Place[],
): [Partial<Call>, Prediction] {
  const wanted = turn.random.chance(0.3) ? 1 + turn.random.below(12) : 0;
  const call = {
    formatBuffer: wholeFormat,
    ...(wanted > 0 && { option1: "M", isnLowerLimit: wanted, multifetchBufferSize: 400 }),
  };
  const taken = ahead(places, walk).slice(0, wanted || 1);
  const ends = taken.length < (wanted || 1);
  if (ends) turn.state.sequences.delete(commandId);
  if (taken.length === 0) return [call, { response: 3 }];
  walk.place = taken.at(-1);
  const record = taken
    .map(([, isn]) => turn.file.rows.get(isn))
    .map((row) => row && wholeRecord(row))
    .join("");
  const entries = wanted > 0 ? [...taken.map(([, isn]) => [0, isn]), ...(ends ? [[3, 0]] : [])] : [];
  return [call, { response: 0, isn: taken[0]?.[1] ?? 0, record, entries }];
}

export const read: Move = (turn) => {
  const isn = someIsn(turn);
  const orNext = turn.random.chance(0.3);
  const found = turn.file.all().find(([other]) => (orNext ? other >= isn : other === isn));
  const call = { command: "L1", isn, option2: orNext ? "I" : "", formatBuffer: wholeFormat };
  return [
    call,
    found ? { response: 0, isn: found[0], record: wholeRecord(found[1]) } : { response: orNext ? 3 : 113 },
  ];
};

export const readPhysical: Move = (turn) => {
  const walk = (turn.state.sequences.get("PHYS") as Walk | undefined) ?? {
    descending: false,
    start: undefined,
    place: undefined,
  };
  turn.state.sequences.set("PHYS", walk);
  const [call, prediction] = deliver(
    turn,
    "PHYS",
    walk,
    turn.file.all().map(([isn]) => [0, isn]),
  );
  return [{ command: "L2", commandId: "PHYS", ...call }, prediction];
};

export const readLogical: Move = (turn) => {
  const [walk, operands] = walkOf(turn, "LOGI");
  const places = turn.file
    .all()
    .flatMap(([isn, row]) => valuesOf(row, walk.name).map(([value]): Place => [value, isn]));
  const [call, prediction] = deliver(turn, "LOGI", walk, places);
  return [{ command: "L3", ...operands, ...call }, prediction];
};

export const readValues: Move = (turn) => {
  const [walk, operands] = walkOf(turn, "VALS");
  const call = { command: "L9", formatBuffer: `${elementOf(walk.name)}.`, ...operands };
  const rows = turn.file.all();
  const [next] = ahead(
    rows.flatMap(([, row]) => valuesOf(row, walk.name)),
    walk,
  );
  if (!next) {
    turn.state.sequences.delete("VALS");
    return [call, { response: 3 }];
  }
  walk.place = next;
  const having = rows.filter(([, row]) =>
    valuesOf(row, walk.name).some((place) => comparePlaces(place, next) === 0),
  );
  return [
    call,
    {
      response: 0,
      record: bytesOf(next[0]),
      isn: next[1],
      isnQuantity: having.length,
      isnLowerLimit: having[0]?.[0] ?? 0,
    },
  ];
};

export const releaseSequence: Move = ({ random, state }) => {
  const commandId = random.pick(["PHYS", "LOGI", "VALS"]);
  state.sequences.delete(commandId);
  return [{ command: "RC", commandId }, { response: 0 }];
};
