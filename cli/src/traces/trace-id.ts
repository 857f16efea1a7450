import { InvalidArgumentError } from "commander";

/** Takes a trace ID, or a whole traceparent. */
export function parseTraceId(text: string): string {
  const [, plain, inside] =
    /^(?:([0-9a-f]{32})|[0-9a-f]{2}-([0-9a-f]{32})-[0-9a-f]{16}-[0-9a-f]{2})$/i.exec(text.trim()) ?? [];
  const traceId = plain ?? inside;
  if (traceId === undefined)
    throw new InvalidArgumentError("It must be 32 hex digits, or a W3C traceparent.");
  return traceId.toLowerCase();
}
