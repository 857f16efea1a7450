import { Code, ConnectError, createContextKey, type HandlerContext } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";

export interface FileId {
  database: number;
  file: number;
}

/** Whoever a call's token stands for. */
export interface Caller {
  /** The token's name. */
  readonly name: string;
  /** Without a file, a right that is granted by file needs to be had on one at least. */
  may(right: Right, file?: FileId): boolean;
}

/** The platform's own token, which its services and its owner use. */
export const platformCaller: Caller = { name: "platform", may: () => true };

export const nobody: Caller = { name: "nobody", may: () => false };

export const callerKey = createContextKey<Caller | undefined>(undefined);

export function callerOf(context: Pick<HandlerContext, "values">): Caller {
  const caller = context.values.get(callerKey);
  if (!caller) throw new ConnectError("this call needs a token", Code.Unauthenticated);
  return caller;
}

export function requireRight(caller: Caller, right: Right, file?: FileId): void {
  if (caller.may(right, file)) return;
  const name = Object.entries(Right)
    .find(([, value]) => value === right)?.[0]
    .toLowerCase();
  const place = file ? ` on file ${file.file} of database ${file.database}` : "";
  throw new ConnectError(
    `the token ${caller.name} lacks the right to ${name}${place}`,
    Code.PermissionDenied,
  );
}
