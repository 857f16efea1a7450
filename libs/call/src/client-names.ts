// The rules for what a client says of itself, which client and nucleus both apply.

export const textNames = [
  "job",
  "user",
  "application",
  "program",
  "library",
  "account",
  "account2",
  "transaction",
  "jobId",
  "host",
  "operatingSystem",
  "kind",
  "logon",
  "group",
  "rpcClient",
  "rpcServer",
  "rpcConversation",
] as const;
export const numberNames = ["statement", "level", "step", "processId", "priority"] as const;
export const nameCharactersMax = 64;

const userFieldsMax = 5;
const uint32Max = 0xffff_ffff;
const validName = new RegExp(`^[^\\p{Cc}\\p{Cs}]{0,${nameCharactersMax}}$`, "u");
const textRule = `text of up to ${nameCharactersMax} characters, with no control character`;

/** What is wrong with these names, if anything. Any may be left out. It never quotes a value. */
export function faultInNames(names: Readonly<Record<string, unknown>>): string | undefined {
  const text = textNames.find((key) => names[key] !== undefined && !isName(names[key]));
  if (text) return `the ${text} name must be ${textRule}`;
  const number = numberNames.find((key) => names[key] !== undefined && !isNumber(names[key]));
  if (number) return `the ${number} must be a whole number from 0 to ${uint32Max}`;
  const { userFields = [] } = names;
  if (Array.isArray(userFields) && userFields.length <= userFieldsMax && [...userFields].every(isName))
    return undefined;
  return `userFields must be a list of up to ${userFieldsMax} values, each ${textRule}`;
}

function isName(value: unknown): boolean {
  return value === "" || (typeof value === "string" && validName.test(value));
}

function isNumber(value: unknown): boolean {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= uint32Max;
}
