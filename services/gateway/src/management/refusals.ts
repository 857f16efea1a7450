import { Code, ConnectError } from "@connectrpc/connect";
import { NAME } from "../routing/translation.ts";

export function invalid(message: string): ConnectError {
  return new ConnectError(message, Code.InvalidArgument);
}

export function notFound(message: string): ConnectError {
  return new ConnectError(message, Code.NotFound);
}

export function unmet(message: string): ConnectError {
  return new ConnectError(message, Code.FailedPrecondition);
}

export function checkRange(name: string, value: number, min: number, max: number): void {
  if (value < min || value > max) throw invalid(`${name} must be from ${min} to ${max}`);
}

export function checkName(kind: string, name: string): void {
  if (!NAME.test(name))
    throw invalid(`a ${kind}'s name has up to 32 letters, digits, hyphens and underscores`);
}
