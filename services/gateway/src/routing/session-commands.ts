// The commands that concern a session, and so may concern several databases.
import type { DirectCall } from "@inverta/api/call/v1/direct_call";
import { parseOpenBuffer, Response, ResponseError, RoutingSubcode } from "@inverta/call";
import type { Call, Outcome, Result } from "@inverta/call-server";
import { fromByteString, toByteString } from "@inverta/encoding";
import { IsnFormat } from "@inverta/store/partitioning";
import { type Answer, type Router, responseIn } from "./router.ts";

export interface SessionCall {
  router: Router;
  /** The database that the caller named. */
  source: number;
  call: Call;
  message: DirectCall;
}

export const sessionCommands = new Map<string, (given: SessionCall) => Promise<Answer>>([
  ["OP", open],
  ["CL", close],
  ["ET", (given) => end(given, [])],
  ["BT", (given) => end(given, [])],
  ["RC", releaseCommandId],
  ["RE", toHome],
  ["C1", toHome],
  ["C3", toHome],
  ["C5", toHome],
  ["MC", multiCall],
]);

function toHome({ router, source, call, message }: SessionCall): Promise<Answer> {
  return router.forward(source, { database: router.homeOf(source), file: 0 }, message, call.command);
}

/** The databases of the files that it lists get it at once, so that a conflict is the OP's response. */
async function open(given: SessionCall): Promise<Answer> {
  const { router, source, call } = given;
  const { openings, transaction } = router;
  const home = router.homeOf(source);
  if (router.isPlain(source)) {
    const answer = await toHome(given);
    if (responseIn(answer) !== Response.ok) return answer;
    router.releaseCursors(source);
    openings.set(source, call, parseOpenBuffer(call.bufferSets[0].record));
    openings.opened.add(source);
    return answer;
  }
  const buffer = parseOpenBuffer(call.bufferSets[0].record);
  const filesOf = (file: number): ReturnType<Router["realFilesOf"]> => router.realFilesOf(source, file);
  const listed = buffer.accessLists
    .flatMap(({ files }) => files.flatMap(filesOf))
    .map(({ database }) => database);
  const reached = [...(router.reached.get(source) ?? [])];
  for (const database of reached) openings.opened.delete(database);
  openings.set(source, call, buffer);
  router.releaseCursors(source);
  let first: Outcome | undefined;
  const open = reached.filter((database) => transaction.databases.includes(database));
  for (const database of new Set([home, ...open, ...listed.filter((each) => router.routes.isReal(each))])) {
    const outcome = await router.ask(source, database, openings.callFor(source, database, filesOf) as Call);
    first ??= outcome;
    if (!outcome.failure) openings.opened.add(database);
    // Whether a partition that is down matters shows when it is used.
    else if (database === home || outcome.failure.response !== Response.databaseNotActive) {
      openings.delete(source);
      return { ...outcome, result: {} };
    }
  }
  const { commandId, isnLowerLimit, isnQuantity, records } = (first as Outcome).result;
  return { ...(first as Outcome), result: { commandId, isnLowerLimit, isnQuantity, records } as Result };
}

async function close(given: SessionCall): Promise<Answer> {
  const { router, source } = given;
  const databases = [...new Set([router.homeOf(source), ...(router.reached.get(source) ?? [])])];
  const answer = await end(given, databases);
  if (responseIn(answer) !== Response.ok) return answer;
  router.releaseCursors(source);
  router.openings.delete(source);
  router.reached.delete(source);
  for (const database of databases) router.openings.opened.delete(database);
  return answer;
}

/** `closing` are the databases whose sessions a CL ends. The others only commit. */
async function end(given: SessionCall, closing: number[]): Promise<Answer> {
  const { router, source, call } = given;
  const home = router.homeOf(source);
  if (router.isPlain(source) && router.transaction.isConfinedTo(source)) return toHome(given);
  if (call.command === "BT" && call.option2 === "F") throw unsupported("BT with option F");
  const hasEtData = call.option2 === "E";
  const hasUserId = Boolean(router.openings.callFor(source, home, () => [])?.additions1);
  const isCounted = hasUserId && call.command !== "BT" && router.transaction.hasChanges;
  // Without its OP, the home database would not know whose ET data and sequence number these are.
  if ((hasEtData || isCounted) && !router.openings.opened.has(home)) {
    const opened = await router.ask(source, home, {
      ...call,
      command: "RC",
      commandId: "NONE",
      option1: "S",
      option2: "",
      option3: "",
    });
    if (opened.failure) return { ...opened, result: {} };
  }
  const holds = call.option1 === "M" || call.option1 === "P" ? holdsByDatabase(given, home) : undefined;
  const outcome = await router.transaction.end({
    home,
    hasUserId,
    also: hasEtData ? [home, ...closing] : closing,
    callFor: (database) => ({
      ...call,
      file: 0,
      command: call.command === "CL" && !closing.includes(database) ? "ET" : call.command,
      option2: hasEtData && database !== home ? "" : call.option2,
      isns: holds?.(database) ?? "",
    }),
  });
  const { failure, result } = outcome;
  const returnsId = call.command !== "BT" && (!failure || failure.response === Response.partlyDone);
  return { ...outcome, result: returnsId && result.commandId ? { commandId: result.commandId } : {} };
}

/** The ISN buffer of options M and P, a count and then files and ISNs, as each database is to get it. */
function holdsByDatabase({ router, source, call }: SessionCall, home: number): (database: number) => string {
  const bytes = fromByteString(call.isns);
  const stated = bytes.length >= 4 ? bytes.readUInt32LE() : 0;
  const count = Math.max(Math.min(stated, Math.floor((bytes.length - 4) / 8)), 0);
  const holds = Array.from({ length: count }, (_, index) => {
    const [file, isn] = [bytes.readUInt32LE(4 + 8 * index), bytes.readUInt32LE(8 + 8 * index)];
    const target = router.translation.targetOf({ database: source, file });
    const partitioning = router.routes.filesOf(target.database)?.get(target.file)?.partitioning;
    if (!partitioning) return { ...target, isn };
    const format = new IsnFormat(partitioning);
    if (format.isExtreme) throw unsupported("option M or P with an extreme file");
    return { ...(format.partitionOf(isn) ?? { database: home, file: 0 }), isn: format.ownPart(isn) };
  });
  return (database) => {
    const own = holds.filter((hold) => hold.database === database);
    const words = Uint32Array.from([
      own.length + stated - count,
      ...own.flatMap(({ file, isn }) => [file, isn]),
    ]);
    return toByteString(new Uint8Array(words.buffer));
  };
}

async function releaseCommandId(given: SessionCall): Promise<Answer> {
  const { router, source, call } = given;
  const narrowed = [call.option1, call.option2]
    .filter((letter) => letter && "SIFCLODE".includes(letter))
    .join("");
  if (!narrowed || /[SI]/.test(narrowed)) router.cursors.release(source, call.commandId);
  router.commandIdsOf(source).release(call.commandId, narrowed || undefined, call.additions5);
  if (router.isPlain(source)) return toHome(given);
  // One that is down has nothing left to release.
  const outcomes = await Promise.all(
    [...(router.reached.get(source) ?? [])].map((database) => router.ask(source, database, call)),
  );
  const failure = outcomes.find((outcome) => outcome.failure?.response === Response.backedOut)?.failure;
  return { result: {}, failure, durationMicros: 0 };
}

/** Its subcommands are not looked into, so it must be one that no routing could concern. */
function multiCall(given: SessionCall): Promise<Answer> {
  const { router, source } = given;
  if (!router.isPlain(source)) throw unsupported("MC for a virtual or translated database");
  if (!router.transaction.isConfinedTo(source))
    throw unsupported("MC while the transaction is open in another database");
  return toHome(given);
}

function unsupported(what: string): ResponseError {
  return new ResponseError(Response.notRouted, `the gateway cannot route ${what}`, {
    subcode: RoutingSubcode.unsupported,
  });
}
