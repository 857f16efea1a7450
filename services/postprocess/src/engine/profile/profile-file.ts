// A profile as a JSON file: protobuf's JSON form, where a choice may also be spelled as on the command line.
import {
  type DescEnum,
  type DescEnumValue,
  type DescField,
  type DescMessage,
  fromJson,
  type JsonObject,
  type JsonValue,
  ScalarType,
  toJson,
} from "@bufbuild/protobuf";
import { type Profile, ProfileSchema } from "@inverta/api/postprocess/v1/profile";
import { InputError, quoteInput } from "@inverta/encoding";

type Spelling = (value: DescEnumValue) => string;

/** Errors name the line, or the path to the value. */
export function parseProfile(text: string): Profile {
  let json: JsonValue;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const message = (error as Error).message.replace(/\s+/g, " ");
    throw new InputError(`it is not JSON: ${text.trim() === "" ? "the file is empty" : message}`);
  }
  return fromJson(
    ProfileSchema,
    respell(ProfileSchema, json, "", ({ name }) => name),
  );
}

export function profileToJson(profile: Profile): JsonObject {
  return respell(ProfileSchema, toJson(ProfileSchema, profile), "", shortName);
}

function shortName({ localName }: DescEnumValue): string {
  return localName.toLowerCase().replaceAll("_", "-");
}

/** Checks every value on the way, since the library's own errors do not say where they are. */
function respell(schema: DescMessage, json: JsonValue, path: string, spelling: Spelling): JsonObject {
  const entries = entriesOf(json, path || "the profile").map(([key, value]) => {
    const place = path ? `${path}.${key}` : key;
    const field = schema.fields.find(({ name, jsonName }) => key === jsonName || key === name);
    if (field) return [field.jsonName, value === null ? null : respellField(field, value, place, spelling)];
    const known = schema.fields.map(({ jsonName }) => jsonName).join(", ");
    throw new InputError(`${quoteInput(key)}${path && ` in ${path}`} is not an option; there are ${known}`);
  });
  return Object.fromEntries(entries);
}

function respellField(field: DescField, json: JsonValue, path: string, spelling: Spelling): JsonValue {
  const one = (value: JsonValue, place: string): JsonValue => {
    if (field.message) return respell(field.message, value, place, spelling);
    return field.enum ? spelling(choiceOf(field.enum, value, place)) : scalarOf(field, value, place);
  };
  if (field.fieldKind === "map") {
    return Object.fromEntries(
      entriesOf(json, path).map(([key, value]) => [key, one(value, `${path}.${key}`)]),
    );
  }
  if (field.fieldKind !== "list") return one(json, path);
  if (!Array.isArray(json)) throw new InputError(`${path} must be a list`);
  return json.map((value, index) => one(value, `${path}[${index}]`));
}

function entriesOf(json: JsonValue, path: string): [string, JsonValue][] {
  if (typeof json === "object" && json !== null && !Array.isArray(json)) return Object.entries(json);
  throw new InputError(`${path} must be an object`);
}

function choiceOf({ values }: DescEnum, json: JsonValue, path: string): DescEnumValue {
  const choices = values.slice(1);
  const text = typeof json === "string" ? json : "";
  const choice = choices.find((each) => each.name === text || shortName(each) === text.toLowerCase());
  if (choice) return choice;
  throw new InputError(`${path} must be one of ${choices.map(shortName).join(", ")}`);
}

function scalarOf({ scalar }: DescField, json: JsonValue, path: string): JsonValue {
  if (scalar === ScalarType.STRING || scalar === ScalarType.BOOL) {
    const [type, expected] = scalar === ScalarType.STRING ? ["string", "text"] : ["boolean", "true or false"];
    if (typeof json !== type) throw new InputError(`${path} must be ${expected}`);
    return json;
  }
  const [min, max] = scalar === ScalarType.UINT32 ? [0, 2 ** 32 - 1] : [-(2 ** 31), 2 ** 31 - 1];
  if (typeof json === "number" && Number.isInteger(json) && json >= min && json <= max) return json;
  throw new InputError(`${path} must be a whole number from ${min} to ${max}`);
}
