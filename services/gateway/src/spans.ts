import { Response } from "@inverta/call";
import { databaseAttributes, endSpan } from "@inverta/service";
import type { Span } from "@opentelemetry/api";

interface Answered {
  database: number;
  file: number;
  command: string;
  response: number;
}

export function endCallSpan(
  span: Span,
  way: "ADATCP" | "gateway",
  { database, file, command, response }: Answered,
): void {
  const operation = /^[A-Z][A-Z\d]$/.test(command) ? command : "unknown command";
  span.updateName(`${way} ${operation}`);
  span.setAttributes(
    databaseAttributes({
      system: "adabas",
      namespace: database,
      operation,
      collection: file || undefined,
      status: response,
    }),
  );
  const isFailure = response !== Response.ok && response !== Response.endOfFile;
  endSpan(span, isFailure ? `response ${response}` : undefined, String(response));
}
