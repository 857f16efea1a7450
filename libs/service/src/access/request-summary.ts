import { type DescField, type DescMessage, type Message, ScalarType, toJson } from "@bufbuild/protobuf";
import { isReflectMessage, type ReflectMap, type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { type Timestamp, TimestampSchema } from "@bufbuild/protobuf/wkt";

const TEXT_CHARACTERS_MAX = 200;
const ITEMS_MAX = 32;
const VALUES_MAX = 200;
const DEPTH_MAX = 6;
const HIDDEN = "[redacted]";

/** Text under such a name is hidden even if nobody thought to mark its field with `debug_redact`. */
const SUSPECT_NAME = /password|secret|token|cipher|(^|_)(key|url|values?|filter|where|criteria|records?)$/;

/** A request as short JSON. It has the lengths of bytes, and nothing of a secret field. */
export function summarizeRequest(schema: DescMessage, request: Message): string {
  let valuesLeft = VALUES_MAX;

  function ofMessage(message: ReflectMessage, depth: number): unknown {
    if (message.desc.typeName === TimestampSchema.typeName) return ofTime(message.message as Timestamp);
    const fields = message.fields.filter((field) => message.isSet(field));
    return Object.fromEntries(fields.map((field) => [field.jsonName, ofField(message, field, depth)]));
  }

  function ofField(message: ReflectMessage, field: DescField, depth: number): unknown {
    if (isSecret(field)) return HIDDEN;
    if (field.fieldKind === "map") return ofMap(field, message.get(field), depth);
    if (field.fieldKind !== "list") return ofValue(field, message.get(field), depth);
    const list = message.get(field);
    const shown = Array.from({ length: Math.min(list.size, ITEMS_MAX, Math.max(valuesLeft, 0)) }, (_, at) =>
      ofValue(field, list.get(at), depth),
    );
    return shown.length < list.size ? [...shown, `[${list.size - shown.length} more]`] : shown;
  }

  function ofMap(field: DescField, map: ReflectMap, depth: number): unknown {
    if (map.size > Math.min(ITEMS_MAX, valuesLeft)) return `[${map.size} entries]`;
    valuesLeft -= map.size;
    const entries = Array.from(map, ([key, value]) => {
      const name = shortened(String(key));
      return [name, SUSPECT_NAME.test(name.toLowerCase()) ? HIDDEN : ofValue(field, value, depth)];
    });
    return Object.fromEntries(entries);
  }

  function ofValue(field: DescField, value: unknown, depth: number): unknown {
    if (valuesLeft-- <= 0 || depth > DEPTH_MAX) return "…";
    if (isReflectMessage(value)) return ofMessage(value, depth + 1);
    if (value instanceof Uint8Array) return `[${value.length} bytes]`;
    if (typeof value === "bigint") return String(value);
    if (typeof value === "string") return shortened(value);
    return field.enum?.values.find(({ number }) => number === value)?.localName ?? value;
  }

  return JSON.stringify(ofMessage(reflect(schema, request), 0));
}

/** The entries of a map are named by their keys, so its own name says nothing about them. */
function isSecret({ proto, fieldKind, scalar, name }: DescField): boolean {
  if (proto.options?.debugRedact) return true;
  return fieldKind !== "map" && scalar === ScalarType.STRING && SUSPECT_NAME.test(name);
}

function shortened(text: string): string {
  return text.length > TEXT_CHARACTERS_MAX ? `${text.slice(0, TEXT_CHARACTERS_MAX)}…` : text;
}

function ofTime(time: Timestamp): unknown {
  try {
    return toJson(TimestampSchema, time);
  } catch {
    return "[no valid time]";
  }
}
