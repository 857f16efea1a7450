// Passes the browser's gRPC-Web calls of the public APIs to their services, which check the rights and keep the audit.
import http from "node:http";
import https from "node:https";
import { ConnectError } from "@connectrpc/connect";
import { processTls } from "@inverta/service/tls";
import type { Parts } from "../parts.ts";
import { type Peer, type SharedService, silenceOf } from "../peers.ts";
import { answerText, DATABASE_HEADER, databaseIn, type Request, type Response, signalOf } from "./http.ts";

const GRPC_WEB = "application/grpc-web+proto";
const TRAILER_FLAG = 0x80;

const servicesByPackage = new Map<string | undefined, SharedService | "nucleus">([
  ["access", "utilities"],
  ["cdc", "cdc"],
  ["directory", "nucleus"],
  ["gateway", "gateway"],
  ["nucleus", "nucleus"],
  ["plog", "plog"],
  ["postprocess", "postprocess"],
  ["review", "review"],
  ["utilities", "utilities"],
]);

function serviceOf(path: string): SharedService | "nucleus" | undefined {
  return servicesByPackage.get(/^\/inverta\.(\w+)\.v1\.\w+\/\w+$/.exec(path)?.[1]);
}

export function isForwarded(path: string): boolean {
  return serviceOf(path) !== undefined;
}

export async function forward(
  { peers, signIn }: Parts,
  path: string,
  request: Request,
  response: Response,
): Promise<void> {
  const { headers } = request;
  if (headers["content-type"] !== GRPC_WEB) return answerText(response, 415, `send ${GRPC_WEB}`);
  const signal = signalOf(response);
  try {
    const token = signIn.tokenOf(headers.authorization);
    const service = serviceOf(path) ?? "nucleus";
    const peer =
      service === "nucleus"
        ? await peers.nucleus(databaseIn(headers[DATABASE_HEADER]), "managementAddress")
        : peers.service(service);
    await relay(peer, { path, token, signal }, request, response);
  } catch (error) {
    if (!(error instanceof ConnectError)) throw error;
    if (!signal.aborted) fail(response, error);
  }
}

function relay(
  peer: Peer,
  { path, token, signal }: { path: string; token: string; signal: AbortSignal },
  request: Request,
  response: Response,
): Promise<void> {
  const tls = processTls();
  const headers = { "content-type": GRPC_WEB, authorization: `Bearer ${token}` };
  return new Promise((resolve, reject) => {
    const lost = (): void => reject(silenceOf(peer));
    const url = `${tls ? "https" : "http"}://${peer.address}${path}`;
    const call = (tls ? https : http).request(url, { ...tls, method: "POST", headers, signal, agent: false });
    call.on("error", lost).on("response", (answer) => {
      answer.on("error", lost);
      // A service that is starting or standing by answers in plain text.
      if (answer.statusCode !== 200) return lost();
      const kept = Object.entries(answer.headers).filter(([name]) => /^(content-type$|grpc-)/.test(name));
      response.writeHead(200, Object.fromEntries(kept));
      answer.on("end", resolve).pipe(response);
    });
    request.pipe(call);
  });
}

/** A status travels in the body's last frame, so a call can fail after it has begun to answer. */
function fail(response: Response, { code, rawMessage }: ConnectError): void {
  const trailer = Buffer.from(`grpc-status: ${code}\r\ngrpc-message: ${encodeURIComponent(rawMessage)}\r\n`);
  const prefix = Buffer.of(TRAILER_FLAG, 0, 0, 0, 0);
  prefix.writeUInt32BE(trailer.length, 1);
  if (!response.headersSent) response.writeHead(200, { "content-type": GRPC_WEB });
  response.end(Buffer.concat([prefix, trailer]));
}
