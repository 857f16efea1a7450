// Vista's API as a direct call, which every client can make: the format buffer asks, and the record buffer answers.
import { describeResponse, Response, ResponseError } from "@inverta/call";
import type { Call, Outcome, Result } from "@inverta/call-server";
import {
  databaseNumberMax,
  fileNumberMax,
  type Partition,
  type PartitionAccess,
  type PartitionedFile,
} from "@inverta/catalog";
import { quoteInput } from "@inverta/encoding";
import { IsnFormat } from "@inverta/store/partitioning";
import { notRouted } from "../partitions/partitioned-call.ts";
import { NAME, PAGES_MAX, type Target } from "../routing/translation.ts";
import type { User } from "./user.ts";

export const SESSION_API_COMMAND = "VI";

const REQUEST_BYTES_MAX = 512;
const OVERRIDES_MAX = 1000;
const accesses: Record<string, PartitionAccess | undefined> = {
  F: "full",
  R: "read",
  N: "none",
  O: "only",
  X: undefined,
};
const criticals: Record<string, boolean | undefined> = { Y: true, N: false, X: undefined };

interface Request {
  user: User;
  call: Call;
  source: Target;
  /** Of the function itself, as in CATEGORY=TEST. */
  value: string | undefined;
  operands: Map<string, string | undefined>;
  result: Result;
}

const functions = new Map<string, { operands?: string[]; run(request: Request): string | Promise<string> }>([
  ["CATEGORY", { run: category }],
  ["PAGE", { run: pages }],
  ["PROFILE", { run: profile }],
  ["TRTARG", { run: target }],
  ["PARTOPTS", { operands: ["PART", "ACCESS", "CRITICAL"], run: setOptions }],
  ["PARTLIST", { run: (request) => listPartitions(request, () => true) }],
  [
    "CRITREP",
    {
      run: (request) =>
        listPartitions(request, (file, { id }) =>
          request.user.router.partitionOptions.wasUnavailable(file, id),
        ),
    },
  ],
  ["CONVISN", { operands: ["PART"], run: convertIsn }],
  ["PARTID", { run: ({ user }) => `PART=${user.router.partitionOptions.latest}` }],
  ["CLOG", { run: capture }],
  ["ERRM", { run: ({ value }) => describeResponse(Response.notRouted, numberIn("ERRM", value, 0xffff)) }],
]);

export async function runSessionApi(user: User, database: number, call: Call): Promise<Outcome> {
  const [{ format, recordSize }] = call.bufferSets;
  const items = (format.slice(0, REQUEST_BYTES_MAX).split(".")[0] as string)
    .split(",")
    .map((item) => item.split("=", 2).map((part) => part.trim()));
  const [[name = "", value] = [], ...rest] = items;
  const found = functions.get(name);
  if (!found) throw invalid(`the format buffer must start with one of ${[...functions.keys()].join(", ")}`);
  const operands = new Map(rest.map(([key = "", given]) => [key, given]));
  for (const key of operands.keys())
    if (!found.operands?.includes(key)) throw invalid(`${name} has no operand ${quoteInput(key)}`);
  const result: Result = {};
  const text = `${await found.run({ user, call, source: { database, file: call.file }, value, operands, result })}.`;
  // A caller that only sets something need not take the answer.
  if (recordSize > 0 && text.length > recordSize)
    throw new ResponseError(Response.recordBufferTooShort, `the answer has ${text.length} bytes`, {
      buffer: "R",
    });
  const { codePage } = user.router.openings.encodingOf(database, call) ?? call.encoding;
  if (recordSize > 0) result.records = [codePage.encode(text.replace(/[^ -~]/g, "?"))];
  return { result, failure: undefined, durationMicros: 0 };
}

function category({ user, value }: Request): string {
  if (value !== undefined) choose(user, { category: value && nameIn(value) });
  return `CATEGORY=${user.router.translation.category}`;
}

function pages({ user, value }: Request): string {
  const given = value?.split("+").map(nameIn);
  if (given && given.length > PAGES_MAX) throw invalid(`a session has up to ${PAGES_MAX} pages`);
  if (given) choose(user, { pages: given });
  return `PAGE=${user.router.translation.pages.join("+")}`;
}

function profile({ user, value }: Request): string {
  if (value !== undefined) choose(user, { job: value });
  return `PROFILE=${user.profile?.job ?? ""}`;
}

/** Cursors end, since their files may be others now. */
function choose(user: User, choices: User["choices"]): void {
  checkNoTransaction(user);
  Object.assign(user.choices, choices);
  user.applyChoices();
  user.router.releaseCursors();
}

function target({ user, source, value }: Request): string {
  const { translation } = user.router;
  if (value !== undefined) {
    checkNoTransaction(user);
    const [database, file] = value.split("/", 2);
    const chosen =
      value === "X"
        ? undefined
        : {
            database: numberIn("TRTARG's database", database, databaseNumberMax),
            file: numberIn("TRTARG's file", file, fileNumberMax),
          };
    if (chosen && translation.overrideCount >= OVERRIDES_MAX)
      throw invalid(`a session may set ${OVERRIDES_MAX} targets`);
    if (!translation.override(source, chosen))
      throw invalid(`a mandatory rule decides where file ${source.file} goes`);
    user.router.releaseCursors(source.database);
  }
  const { database, file } = translation.targetOf(source);
  return `TRTARG=${database}/${file}`;
}

async function setOptions(request: Request): Promise<string> {
  const { user, operands } = request;
  const file = await fileOf(request);
  const { id } = partitionIn(request, file);
  const pick = <Value>(name: string, choices: Record<string, Value>): Value => {
    const letter = operands.get(name) ?? "";
    if (!Object.hasOwn(choices, letter))
      throw invalid(`${name} must be one of ${Object.keys(choices).join(", ")}`);
    return choices[letter] as Value;
  };
  user.router.partitionOptions.set(file, id, {
    ...(operands.has("ACCESS") && { access: pick("ACCESS", accesses) }),
    ...(operands.has("CRITICAL") && { critical: pick("CRITICAL", criticals) }),
  });
  return listPartitions(request, (_, partition) => partition.id === id);
}

async function listPartitions(
  request: Request,
  isWanted: (file: PartitionedFile, partition: Partition) => boolean,
): Promise<string> {
  const file = await fileOf(request);
  const wanted = request.user.router.partitionOptions
    .of(file)
    .filter((partition) => isWanted(file, partition));
  request.result.isnQuantity = wanted.length;
  return wanted
    .map(
      ({ id, database, file: number, access, critical }) =>
        `PART=${id},DB=${database},FILE=${number},ACCESS=${access[0]?.toUpperCase()},CRITICAL=${critical ? "Y" : "N"}`,
    )
    .join(";");
}

/** The ISN field brings a partitioned file's ISN and takes the record's own, or with PART the other way round. */
async function convertIsn(request: Request): Promise<string> {
  const { call, operands, result } = request;
  const file = await fileOf(request);
  const format = new IsnFormat(file.partitioning);
  const partition = operands.has("PART") ? partitionIn(request, file) : format.partitionOf(call.isn);
  if (!partition) throw invalid(`ISN ${call.isn} belongs to no partition`);
  result.isn = operands.has("PART") ? format.isnOf(partition, call.isn) : format.ownPart(call.isn);
  return `PART=${partition.id},DB=${partition.database},FILE=${partition.file},ISN=${result.isn}`;
}

function capture({ user, value }: Request): string {
  if (value !== undefined && value !== "ON" && value !== "OFF") throw invalid("CLOG must be ON or OFF");
  if (value) user.choices.capturesAll = value === "ON";
  return `CLOG=${user.choices.capturesAll ? "ON" : "OFF"}`;
}

async function fileOf({ user: { router }, source }: Request): Promise<PartitionedFile> {
  const file = await router.findPartitioned(router.translation.targetOf(source));
  if (!file) throw invalid(`file ${source.file} of database ${source.database} is not partitioned`);
  return file;
}

function partitionIn({ operands }: Request, { partitioning: { partitions } }: PartitionedFile): Partition {
  return partitions[numberIn("PART", operands.get("PART"), partitions.length) - 1] as Partition;
}

function numberIn(name: string, text: string | undefined, max: number): number {
  if (!/^\d{1,9}$/.test(text ?? "") || Number(text) < 1 || Number(text) > max)
    throw invalid(`${name} must be a number from 1 to ${max}`);
  return Number(text);
}

function nameIn(text: string): string {
  if (!NAME.test(text))
    throw invalid(`${quoteInput(text)} is not a name of up to 32 letters, digits, hyphens and underscores`);
  return text;
}

function checkNoTransaction({ router }: User): void {
  if (router.transaction.isOpen)
    throw invalid("a session's targets cannot change while its transaction is open");
}

function invalid(message: string): ResponseError {
  return notRouted("invalidRequest", message);
}
