import type { ServerUnaryCall } from "@grpc/grpc-js";
import { type Credentials, DELEGATION_HEADER, tokenIn } from "./credentials.ts";

type Call = Pick<ServerUnaryCall<unknown, unknown>, "metadata" | "getPeer" | "getAuthContext">;

export function grpcCredentialsOf(call: Call): Credentials {
  const token = tokenIn(call.metadata.get("authorization")[0]?.toString());
  return {
    token,
    delegation: call.metadata.get(DELEGATION_HEADER)[0]?.toString(),
    // Reading a certificate takes longer than a direct call.
    certificate: token === undefined ? call.getAuthContext().sslPeerCertificate : undefined,
    address: call.getPeer().replace(/:\d+$/, ""),
  };
}
