import { Code, ConnectError, createContextKey, type HandlerContext } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";

export interface FileId {
  database: number;
  /** 0 stands for all files of the database, those that it will have too. */
  file: number;
}

/** Whoever a call's token stands for. */
export interface Caller {
  /** The token's name. */
  readonly name: string;
  /** Without a file, a right that is granted by file needs to be had on one at least. */
  may(right: Right, file?: FileId): boolean;
  /** Whether only the file's passwords or owners keep it from reading. */
  isKeptOutByGuard?(file: FileId): boolean;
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
  if (!caller.may(right, file)) throw lackOf(caller, right, file);
}

/** For whatever shows records of these files. An empty list stands for all files, as it does in requests. */
export function requireRead(caller: Caller, database: number, files: Iterable<number> = []): void {
  const named = new Set(files);
  if (caller.may(Right.READ, { database, file: 0 })) return;
  for (const file of named.size > 0 ? named : [0]) requireRight(caller, Right.READ, { database, file });
}

/** For the state of something that follows files, which its readers may see as well as operators. */
export function mayWatch(caller: Caller, database: number, files: readonly number[]): boolean {
  const named = files.length > 0 ? files : [0];
  return caller.may(Right.OPERATE) || named.every((file) => caller.may(Right.READ, { database, file }));
}

export function lackOf(caller: Caller, right: Right, file?: FileId): ConnectError {
  const name = Object.entries(Right)
    .find(([, value]) => value === right)?.[0]
    .toLowerCase();
  const files = file?.file ? `file ${file.file}` : "all files";
  const place = file
    ? ` on ${files} of ${file.database ? `database ${file.database}` : "all databases"}`
    : "";
  const isGuarded = right === Right.READ && file && caller.isKeptOutByGuard?.(file);
  const guard = isGuarded
    ? `: ${file.file ? "the file" : "one of them"} has password levels or owners, so outside direct calls that takes the right to administer`
    : "";
  return new ConnectError(
    `the token ${caller.name} lacks the right to ${name}${place}${guard}`,
    Code.PermissionDenied,
  );
}
