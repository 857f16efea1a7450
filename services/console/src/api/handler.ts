import { createContextKey, type HandlerContext, type Interceptor } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { ConsoleService } from "@inverta/api/console/v1/console";
import { type HttpHandler, toConnectError } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { asUser, blame } from "../peers.ts";
import { DATABASE_HEADER, databaseIn } from "../site/http.ts";
import { compareDefinitions, getFile, readDefinition } from "./definitions.ts";
import { readings } from "./readings.ts";
import { changeRecord, findRecords, getRecord } from "./records.ts";
import { startRestore } from "./restore.ts";
import { tailEvents } from "./tail.ts";
import type { User } from "./user.ts";

/** Room for an FDT and a DDM as large as people have them. */
const MESSAGE_BYTES_MAX = 8 * 1024 * 1024;

const tokenKey = createContextKey("");

/** The RPCs that the console answers itself. */
export function apiHandler(parts: Parts): HttpHandler {
  const { peers, signIn, log } = parts;
  const userOf = ({ values, signal }: HandlerContext): User => ({
    ...parts,
    token: values.get(tokenKey),
    left: signal,
  });
  const wordFailures: Interceptor = (next) => (request) =>
    next(request).catch((error: unknown) => Promise.reject(toConnectError(error, log, request.method.name)));
  const getReadings = readings(peers);
  return connectNodeAdapter({
    routes(router) {
      router.service(ConsoleService, {
        getReadings,
        readDefinition,
        compareDefinitions,
        getFile: (request, context) => getFile(userOf(context), request),
        findRecords: (request, context) => findRecords(userOf(context), request),
        getRecord: (request, context) => getRecord(userOf(context), request),
        changeRecord: (request, context) => changeRecord(userOf(context), request),
        tailEvents: (request, context) => tailEvents(userOf(context), request),
        startRestore: (request, context) => startRestore(userOf(context), request),
      });
      // The direct-call port speaks only gRPC, which a browser cannot.
      router.rpc(DirectCallService.method.call, async (request, { requestHeader, values, signal }) => {
        const peer = await peers.nucleus(databaseIn(requestHeader.get(DATABASE_HEADER)), "callAddress");
        return peers
          .client(DirectCallService, peer)
          .call(request, asUser(values.get(tokenKey), signal))
          .catch(blame(peer));
      });
    },
    // Runs before the body is read.
    async requestGate({ requestHeader, values }: HandlerContext): Promise<void> {
      const token = signIn.tokenOf(requestHeader.get("authorization"));
      await signIn.verify(token);
      values.set(tokenKey, token);
    },
    interceptors: [wordFailures],
    shutdownSignal: parts.signal,
    readMaxBytes: MESSAGE_BYTES_MAX,
  });
}
