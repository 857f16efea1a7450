import {
  create,
  type DescMessage,
  type DescMethod,
  fromBinary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import {
  Client,
  credentials,
  InterceptingCall,
  type Interceptor,
  type ServiceError,
  status,
} from "@grpc/grpc-js";
import { bufferOf } from "./messages.ts";
import { type Peer, RefusedError } from "./peer.ts";

export const connectMsMax = 10_000;

/** Each has a connection of its own, so a new one never waits out the backoff of one that failed. */
export function openGrpc({ address, token, tls, headers }: Peer): Client {
  const channel = tls ? credentials.createSsl(tls.ca, tls.key, tls.cert) : credentials.createInsecure();
  return new Client(address, channel, {
    interceptors: token ? [bearing({ ...headers, authorization: `Bearer ${token}` })] : [],
    ...(tls?.servername && { "grpc.ssl_target_name_override": tls.servername }),
    "grpc.use_local_subchannel_pool": 1,
    "grpc.max_receive_message_length": 64 * 1024 * 1024,
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.enable_channelz": 0,
    "grpc.enable_retries": 0,
    // A proxy from the environment cannot reach this machine's loopback.
    "grpc.enable_http_proxy": /^(localhost|127\.[\d.]+|\[::1\]):/.test(address) ? 0 : 1,
  });
}

/** grpc-js's own call credentials work only with TLS. */
function bearing(headers: Readonly<Record<string, string>>): Interceptor {
  return (options, next) =>
    new InterceptingCall(next(options), {
      start(metadata, listener, proceed) {
        for (const [name, value] of Object.entries(headers)) metadata.set(name, value);
        proceed(metadata, listener);
      },
    });
}

export function isRefusal({ code }: Pick<ServiceError, "code">): boolean {
  return code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED;
}

/** Why a nucleus could not be used. A failed handshake has a cause that the user can mend. */
export function failureAt(
  { address, token, tls }: Peer,
  failure: Pick<ServiceError, "code" | "details">,
): Error {
  const { details } = failure;
  if (isRefusal(failure))
    return new RefusedError(
      token ? details : "the nucleus needs a token; set INVERTA_TOKEN, or give the token option",
    );
  const isTelling = /token/.test(details) || (tls && !/ECONNREFUSED/.test(details));
  return new Error(`no nucleus answers at ${address}${isTelling ? `: ${details}` : ""}`);
}

export type Method<Input, Output> = Pick<DescMethod, "parent" | "name"> & { input: Input; output: Output };

/** The first three arguments of a grpc-js request. */
export function methodOf<Input extends DescMessage, Output extends DescMessage>(
  method: Method<Input, Output>,
): [string, (request: MessageShape<Input>) => Buffer, (bytes: Buffer) => MessageShape<Output>] {
  return [
    `/${method.parent.typeName}/${method.name}`,
    (request) => bufferOf(toBinary(method.input, request)),
    (bytes) => fromBinary(method.output, bytes),
  ];
}

/** A unary request. Rejects with gRPC's ServiceError. */
export function ask<Input extends DescMessage, Output extends DescMessage>(
  connection: Client,
  method: Method<Input, Output>,
  request: MessageInitShape<Input>,
): Promise<MessageShape<Output>> {
  const options = { deadline: Date.now() + connectMsMax };
  return new Promise((resolve, reject) => {
    connection.makeUnaryRequest(
      ...methodOf(method),
      create(method.input, request),
      options,
      (error, response) => (response ? resolve(response) : reject(error)),
    );
  });
}
