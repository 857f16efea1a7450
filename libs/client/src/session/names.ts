import { randomBytes } from "node:crypto";
import { hostname, type as osType, userInfo } from "node:os";
import { parse } from "node:path";
import { create } from "@bufbuild/protobuf";
import { type ClientNames, ClientNamesSchema } from "@inverta/api/call/v1/direct_call";
import { faultInNames, nameCharactersMax, numberNames, textNames } from "@inverta/call";
import { quoteInput } from "@inverta/encoding";
import type { Names } from "../api/names.ts";
import { invalidInput } from "../failures.ts";

const keys: readonly string[] = [...textNames, ...numberNames, "userFields"];
const jobId = randomBytes(4).toString("hex");

/** What the process can tell of itself. */
export function defaultNames(): ClientNames {
  const fitting = (name: string): string =>
    [...name.replace(/[\p{Cc}\p{Cs}]/gu, "?")].slice(0, nameCharactersMax).join("");
  return create(ClientNamesSchema, {
    job: fitting(parse(process.argv[1] ?? process.title).name),
    user: fitting(loginUser()),
    jobId,
    processId: process.pid,
    host: fitting(hostname()),
    operatingSystem: fitting(osType()),
  });
}

/** Gives `names` itself if nothing changes, so that they need not be sent again. */
export function withNames(names: ClientNames, changes: Names | undefined): ClientNames {
  if (changes === undefined) return names;
  if (typeof changes !== "object" || changes === null || Array.isArray(changes))
    throw invalidInput("the names must be an object");
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const unknown = given.find(([key]) => !keys.includes(key));
  if (unknown)
    throw invalidInput(`there is no name ${quoteInput(unknown[0])}; the names are ${keys.join(", ")}`);
  const changed = Object.fromEntries(given);
  const fault = faultInNames(changed);
  if (fault) throw invalidInput(fault);
  if (given.every(([key, value]) => JSON.stringify(value) === JSON.stringify(names[key as keyof Names])))
    return names;
  return { ...names, ...changed, userFields: [...(changed.userFields ?? names.userFields)] };
}

function loginUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user ID that has no entry.
    return process.env.USER ?? "";
  }
}
