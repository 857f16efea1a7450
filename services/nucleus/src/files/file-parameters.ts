import type { FileParameters } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { imageBytesMax } from "@inverta/record";
import { isnBounds } from "@inverta/store";

interface Other {
  number: number;
  parameters: FileParameters;
}

const systemFieldValuesMax = 20;
const ownerIdLengthMax = 8;
const chainMembersMax = 128;

/** Throws an InputError for values that make no sense, alone or beside the other members of an expanded file. */
export function checkParameters(file: number, parameters: FileParameters, others: readonly Other[]): void {
  const { isnSize = 0, recordBytesMax = 0, ownerIdLength = 0, cipherCheck = "" } = parameters;
  const [low, high] = isnBounds(parameters);
  const highest = isnBounds({ isnSize })[1];
  if ((parameters.systemFieldValuesMax ?? 0) > systemFieldValuesMax)
    refuse(`a system field can keep ${systemFieldValuesMax} values at most`);
  if (![0, 3, 4].includes(isnSize)) refuse("the ISN size must be 3 or 4");
  if (high > highest) refuse(`with ISNs of ${isnSize || 4} bytes, the highest can be ${highest} at most`);
  if (low > high) refuse(`the lowest ISN, ${low}, is above the highest, ${high}`);
  if (recordBytesMax > imageBytesMax) refuse(`a compressed record has ${imageBytesMax} bytes at most`);
  if (ownerIdLength > ownerIdLengthMax) refuse(`an owner ID has ${ownerIdLengthMax} bytes at most`);
  if (!/^[!-~]{0,1000}$/.test(cipherCheck)) refuse("the cipher check is not valid");
  if (parameters.expandedAnchor) checkMember(file, parameters, others);
}

function checkMember(file: number, parameters: FileParameters, others: readonly Other[]): void {
  const rule = "a member of an expanded file";
  if (!parameters.maxIsn) refuse(`${rule} needs a highest ISN, which file ${file} lacks`);
  if (parameters.ownerIdLength) refuse(`${rule} cannot be a multiclient file`);
  const members = others.filter(
    (other) => other.number !== file && other.parameters.expandedAnchor === parameters.expandedAnchor,
  );
  if (members.length >= chainMembersMax) refuse(`an expanded file has ${chainMembersMax} members at most`);
  const [low, high] = isnBounds(parameters);
  for (const member of members) {
    const [from, to] = isnBounds(member.parameters);
    if (low <= to && from <= high)
      refuse(`ISNs ${low} to ${high} of file ${file} overlap ${from} to ${to} of file ${member.number}`);
  }
}

function refuse(reason: string): never {
  throw new InputError(reason);
}
