// Span attributes under the names of OpenTelemetry's semantic conventions.
import type { Attributes } from "@opentelemetry/api";

/** For an RPC's span, whose name is the same `package.Service/Method`. */
export function rpcAttributes(system: "grpc" | "connectrpc", method: string): Attributes {
  return { "rpc.system.name": system, "rpc.method": method };
}

export interface DatabaseOperation {
  readonly system: "adabas" | "postgresql";
  /** A database's number or name. */
  readonly namespace?: string | number | undefined;
  /** A command code, or an SQL verb. */
  readonly operation: string;
  /** A file's number or a table's name. */
  readonly collection?: string | number | undefined;
  /** A response code. */
  readonly status?: string | number | undefined;
}

export function databaseAttributes(operation: DatabaseOperation): Attributes {
  return {
    "db.system.name": operation.system,
    "db.namespace": operation.namespace?.toString(),
    "db.operation.name": operation.operation,
    "db.collection.name": operation.collection?.toString(),
    "db.response.status_code": operation.status?.toString(),
  };
}

/** For the sending or handling of NATS messages, in a span named `<operation> <subject>`. */
export function messagingAttributes(operation: "publish" | "process", subject: string): Attributes {
  return {
    "messaging.system": "nats",
    "messaging.operation.name": operation,
    "messaging.operation.type": operation === "publish" ? "send" : "process",
    "messaging.destination.name": subject,
  };
}
