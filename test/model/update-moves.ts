import { type Move, someAssignments, someIsn } from "./moves.ts";
import { assigned, emptyRow, wholeFormat, wholeRecord } from "./records.ts";

export const store: Move = ({ random, file, user }) => {
  const { assignments, ...buffers } = someAssignments(random);
  const row = assigned(emptyRow, assignments);
  const withIsn = random.chance(0.3);
  const isn = withIsn ? 1 + random.below(file.topIsn + 3) : file.nextIsn();
  const call = { command: withIsn ? "N2" : "N1", isn: withIsn ? isn : 0, option1: "R", ...buffers };
  if (file.rows.has(isn)) return [call, { response: 113 }];
  if (!file.canHold(user, isn, true)) return [call, { response: 145 }];
  if (file.isDuplicate(user, isn, row.AA)) return [call, { response: 98 }];
  file.change(user, isn, row);
  return [call, { response: 0, isn }];
};

export const update: Move = (turn) => {
  const { random, file, user } = turn;
  const { assignments, ...buffers } = someAssignments(random);
  const isn = someIsn(turn);
  const takesHold = file.holds(user, isn) || random.chance(0.9);
  const call = { command: "A1", isn, option1: takesHold ? "R" : "", ...buffers };
  if (!takesHold) return [call, { response: 144 }];
  if (!file.canHold(user, isn, true)) return [call, { response: 145 }];
  // An upgrade stands even if the command then fails.
  if (file.holds(user, isn)) file.hold(user, isn, true);
  const before = file.rows.get(isn);
  if (!before) return [call, { response: 113 }];
  const row = assigned(before, assignments);
  if (file.isDuplicate(user, isn, row.AA)) return [call, { response: 98 }];
  file.change(user, isn, row);
  return [call, { response: 0, isn }];
};

export const erase: Move = (turn) => {
  const { file, user } = turn;
  const isn = someIsn(turn);
  const call = { command: "E1", isn, option1: "R" };
  if (!file.canHold(user, isn, true)) return [call, { response: 145 }];
  if (!file.rows.has(isn)) return [call, { response: 113 }];
  file.change(user, isn, undefined);
  return [call, { response: 0 }];
};

export const readAndHold: Move = (turn) => {
  const { random, file, user } = turn;
  const isn = someIsn(turn);
  const option3 = random.pick(["", "", "S", "C"]);
  const call = { command: "L4", isn, option1: "R", option3, formatBuffer: wholeFormat };
  if (!file.canHold(user, isn, option3 === "")) return [call, { response: 145 }];
  const row = file.rows.get(isn);
  if (!row) return [call, { response: 113 }];
  if (option3 !== "C") file.hold(user, isn, option3 === "");
  return [call, { response: 0, record: wholeRecord(row) }];
};

export const holdOrRelease: Move = (turn) => {
  const { random, file, user } = turn;
  const isn = someIsn(turn);
  if (random.chance(0.5)) {
    const free = file.canHold(user, isn, true);
    if (free) file.hold(user, isn, true);
    return [{ command: "HI", isn, option1: "R" }, { response: free ? 0 : 145 }];
  }
  const changed = file.hasChanged(user, isn);
  if (!changed) file.release(user, isn);
  return [{ command: "RI", isn }, { response: changed ? 113 : 0 }];
};

export const endTransaction: Move = ({ random, file, user, state }) => {
  const commits = random.chance(0.7);
  const sequence = commits && file.hasChanged(user) ? ++state.sequence : 0;
  file.end(user, commits);
  return commits ? [{ command: "ET" }, { response: 0, sequence }] : [{ command: "BT" }, { response: 0 }];
};
