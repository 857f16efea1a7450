import { type DescMessage, fromJson, type JsonValue, toJsonString } from "@bufbuild/protobuf";
import { type ReportDefinition, ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import { decodeTextFile, InputError, quoteInput } from "@inverta/encoding";
import { nearest } from "@inverta/review/reports";
import { describeFailure } from "../../failure.ts";
import { openInput } from "../../input.ts";

const bytesMax = 64 * 1024;

export function formatDefinition(definition: ReportDefinition): string {
  return toJsonString(ReportDefinitionSchema, definition, { prettySpaces: 2 });
}

/** The decoder would refuse an unknown key too, but without its place or the nearest one. */
function checkKeys(schema: DescMessage, value: JsonValue | undefined, path: string): void {
  if (value === null && path !== "") return;
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError(`${path || "the definition"} must be a JSON object`);
  }
  for (const [key, member] of Object.entries(value)) {
    const field = schema.fields.find(({ name, jsonName }) => key === name || key === jsonName);
    if (!field) {
      const hint = nearest(
        key,
        schema.fields.map(({ jsonName }) => jsonName),
      );
      throw new InputError(
        `${path && `${path}: `}there is no option ${quoteInput(key)}; the nearest is "${hint}"`,
      );
    }
    if (!field.message) continue;
    const place = path ? `${path}.${key}` : key;
    if (field.fieldKind !== "list") checkKeys(field.message, member, place);
    else if (Array.isArray(member)) {
      for (const [index, item] of member.entries()) checkKeys(field.message, item, `${place}[${index}]`);
    }
  }
}

/** Reads what `formatDefinition` writes, from a file or for `-` from standard input. */
export async function readDefinition(path: string): Promise<ReportDefinition> {
  const input = await openInput(path);
  try {
    let content = Buffer.alloc(0);
    for await (const chunk of input) {
      content = Buffer.concat([content, chunk]);
      if (content.length > bytesMax) throw new InputError(`a definition has at most ${bytesMax} bytes`);
    }
    const text = decodeTextFile(content);
    if (text.trim() === "") throw new InputError("the file is empty");
    const json = JSON.parse(text);
    checkKeys(ReportDefinitionSchema, json, "");
    // A database is text because it may be ALL, but people write its number bare.
    if (typeof json.database === "number") json.database = String(json.database);
    return fromJson(ReportDefinitionSchema, json);
  } catch (error) {
    // The parser's message quotes the file, line ends and all.
    const reason = describeFailure(error).replace(/[\s\p{Cc}]+/gu, " ");
    throw new InputError(`${path}: ${reason.replaceAll("inverta.review.v1.", "")}`);
  }
}
