// Uploads and downloads as plain HTTP, which a browser streams from and to its disk. Its RPCs it must hold in memory.
import { pipeline } from "node:stream/promises";
import {
  type DescMessage,
  fromJsonString,
  type MessageInitShape,
  type MessageShape,
  toJsonString,
} from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { JobService, ReadOutputRequestSchema } from "@inverta/api/postprocess/v1/job";
import {
  type LoadRequestSchema,
  LoadResponseSchema,
  LoadStartSchema,
  UnloadRequestSchema,
  UtilitiesService,
} from "@inverta/api/utilities/v1/utilities";
import { messageOf } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { asUser, blame } from "../peers.ts";
import { answerText, type Request, type Response, signalOf } from "./http.ts";

const FORM_BYTES_MAX = 64 * 1024;

const statuses = new Map([
  [Code.Unauthenticated, 401],
  [Code.PermissionDenied, 403],
  [Code.NotFound, 404],
  [Code.Unavailable, 503],
]);

export async function transfer(
  parts: Parts,
  path: string,
  request: Request,
  response: Response,
): Promise<void> {
  try {
    await (path === "/transfers/load"
      ? load(parts, request, response)
      : download(parts, path, request, response));
  } catch (error) {
    // A download that was cut short must not look complete.
    if (response.headersSent) response.destroy(new Error("the download was cut short"));
    else if (error instanceof ConnectError)
      answerText(response, statuses.get(error.code) ?? 400, error.rawMessage);
    else throw error;
    // A browser shows no answer until it has sent all.
    request.resume();
  }
}

/** The body is the input, and the parameter `start` a LoadStart. */
async function load({ peers, signIn }: Parts, request: Request, response: Response): Promise<void> {
  const options = asUser(signIn.tokenOf(request.headers.authorization), signalOf(response));
  const start = parse(LoadStartSchema, new URLSearchParams(request.url?.split("?")[1]).get("start"));
  async function* messages(): AsyncGenerator<MessageInitShape<typeof LoadRequestSchema>> {
    yield { step: { case: "start", value: start } };
    let byteCount = 0n;
    for await (const value of request.iterator({ destroyOnReturn: false })) {
      byteCount += BigInt(value.length);
      yield { step: { case: "data", value } };
    }
    // HTTP/2 ends a body that the browser gave up just as it ends a whole one.
    if (String(byteCount) === request.headers["content-length"])
      yield { step: { case: "end", value: { byteCount } } };
  }
  const peer = peers.service("utilities");
  const loaded = await peers.client(UtilitiesService, peer).load(messages(), options).catch(blame(peer));
  response.writeHead(200, { "content-type": "application/json" });
  response.end(toJsonString(LoadResponseSchema, loaded));
}

/** The body is a form with `token`, `request` and the file's `name`, since a browser's download sets no headers. */
async function download(
  { peers, signIn }: Parts,
  path: string,
  request: Request,
  response: Response,
): Promise<void> {
  const form = await readForm(request);
  const options = asUser(signIn.tokenOf(`Bearer ${form.get("token") ?? ""}`), signalOf(response));
  const isUnload = path === "/transfers/unload";
  if (!isUnload && path !== "/transfers/output") throw new ConnectError("not found", Code.NotFound);
  const peer = peers.service(isUnload ? "utilities" : "postprocess");
  const messages: AsyncIterable<{ data: Uint8Array }> = isUnload
    ? peers.client(UtilitiesService, peer).unload(parse(UnloadRequestSchema, form.get("request")), options)
    : peers.client(JobService, peer).readOutput(parse(ReadOutputRequestSchema, form.get("request")), options);
  const iterator = messages[Symbol.asyncIterator]();
  const first = await iterator.next().catch(blame(peer));
  response.writeHead(200, {
    "content-type": "application/octet-stream",
    "content-disposition": `attachment; filename="${(form.get("name") || "download").replace(/[^\w.-]/g, "_")}"`,
  });
  await pipeline(async function* (): AsyncGenerator<Uint8Array> {
    for (let step = first; !step.done; step = await iterator.next()) yield step.value.data;
  }, response);
}

async function readForm(request: Request): Promise<URLSearchParams> {
  let text = "";
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    text += chunk;
    if (text.length > FORM_BYTES_MAX)
      throw new ConnectError(`a form may have ${FORM_BYTES_MAX} bytes`, Code.ResourceExhausted);
  }
  return new URLSearchParams(text);
}

function parse<Schema extends DescMessage>(schema: Schema, json: string | null): MessageShape<Schema> {
  try {
    return fromJsonString(schema, json ?? "");
  } catch (error) {
    throw new ConnectError(messageOf(error), Code.InvalidArgument);
  }
}
