import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type {
  ChangeRecordRequest,
  FindRecordsRequest,
  FindRecordsResponseSchema,
  GetRecordRequest,
  OutlineField,
} from "@inverta/api/console/v1/console";
import { Response } from "@inverta/call";
import {
  type Criteria,
  connect,
  type ErrorCode,
  InvertaError,
  type RecordFile,
  type Session,
} from "@inverta/client";
import { InputError } from "@inverta/encoding";
import { messageOf } from "@inverta/service";
import { processTls } from "@inverta/service/tls";
import { getFile } from "./definitions.ts";
import type { User } from "./user.ts";

const PAGE_RECORDS_MAX = 100;
const OFFSET_MAX = 100_000;
const BATCH_SIZE_MAX = 10_000;

const codes: Partial<Record<ErrorCode, Code>> = {
  "invalid-input": Code.InvalidArgument,
  "not-found": Code.NotFound,
  duplicate: Code.AlreadyExists,
  unavailable: Code.Unavailable,
};

interface OpenFile {
  session: Session;
  records: RecordFile;
  /** Those at level 1 that hold no large object. */
  fields: string[];
}

export function findRecords(
  user: User,
  request: FindRecordsRequest,
): Promise<MessageInitShape<typeof FindRecordsResponseSchema>> {
  const { criteriaJson, orderBy, descending, offset, limit } = request;
  if (limit < 1 || limit > PAGE_RECORDS_MAX)
    throw new InputError(`a page has 1 to ${PAGE_RECORDS_MAX} records`);
  if (offset > OFFSET_MAX)
    throw new InputError(`only the first ${OFFSET_MAX} records can be paged; narrow the search`);
  const criteria = criteriaJson ? (parseJson(criteriaJson) as Criteria) : undefined;
  return withFile(user, request, async ({ records, fields }) => {
    // The records before the page are passed over by their ISNs alone.
    const wanted = offset + limit + 1;
    const options = { fields: [], limit: wanted, batchSize: Math.min(wanted, BATCH_SIZE_MAX) };
    const order = orderBy ? { orderBy, descending } : {};
    const sequence = criteria
      ? records.find(criteria, { ...options, ...order })
      : orderBy
        ? records.readBy(orderBy, { ...options, descending })
        : records.readAll(options);
    const found = (await sequence.toArray()).slice(offset);
    const recordsJson: string[] = [];
    for (const { ISN } of found.slice(0, limit)) {
      const record = await records.read(ISN as number, { fields });
      if (record) recordsJson.push(JSON.stringify(record));
    }
    return { recordsJson, count: criteria && (await records.count(criteria)), hasMore: found.length > limit };
  });
}

export function getRecord(user: User, request: GetRecordRequest): Promise<{ recordJson: string }> {
  return withFile(user, request, async (file) => ({ recordJson: await readJson(file, request.isn, false) }));
}

export function changeRecord(user: User, request: ChangeRecordRequest): Promise<{ isn: number }> {
  const { isn, fieldsJson, seenJson } = request;
  const changes = fieldsJson ? (parseJson(fieldsJson) as object) : undefined;
  return withFile(user, request, (file) =>
    file.session.transaction(async () => {
      if (isn === 0) return { isn: await file.records.store(changes ?? {}) };
      if ((await readJson(file, isn, true)) !== seenJson)
        throw new ConnectError(
          "somebody has changed the record since it was shown; open it again",
          Code.Aborted,
        );
      await (changes ? file.records.update(isn, changes) : file.records.delete(isn));
      return { isn };
    }),
  );
}

async function readJson({ records, fields }: OpenFile, isn: number, hold: boolean): Promise<string> {
  const record = await records.read(isn, { fields, hold, wait: false });
  if (!record) throw new ConnectError(`the file has no record with ISN ${isn}`, Code.NotFound);
  return JSON.stringify(record);
}

/** A connection for each request: it has that user's token, and the definition of this moment. */
async function withFile<Result>(
  user: User,
  place: { database: number; file: number },
  work: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  const { outline } = await getFile(user, place);
  const { address } = await user.peers.nucleus(place.database, "callAddress");
  const names = { job: "console", application: "console" };
  await using client = connect({
    address,
    token: user.token,
    tls: processTls() ?? false,
    reconnectMs: 0,
    names,
  });
  const session = client.session();
  user.left.addEventListener("abort", () => session.abandon());
  const fields = outline.fields
    .filter((field) => !field.deleted && !holdsLargeObject(field))
    .map(({ key }) => key);
  try {
    return await work({ session, records: session.file(place.file), fields });
  } catch (error) {
    if (!(error instanceof InvertaError)) throw error;
    const code = error.response === Response.securityViolation ? Code.PermissionDenied : codes[error.code];
    throw new ConnectError(error.message, code ?? Code.FailedPrecondition);
  }
}

function holdsLargeObject({ options, members }: OutlineField): boolean {
  return options.includes("LB") || members.some(holdsLargeObject);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`not JSON (${messageOf(error)})`);
  }
}
