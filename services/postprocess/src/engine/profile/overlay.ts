import { clone, create, type DescMessage, type MessageShape } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";

/** `base` with all that `top` sets. Messages and maps are merged, and lists replaced. */
export function overlay<Schema extends DescMessage>(
  schema: Schema,
  base: MessageShape<Schema> | undefined,
  top: MessageShape<Schema> | undefined,
): MessageShape<Schema> {
  const result = base ? clone(schema, base) : create(schema);
  if (top) layOver(reflect(schema, result), reflect(schema, clone(schema, top)));
  return result;
}

function layOver(base: ReflectMessage, top: ReflectMessage): void {
  for (const field of top.fields.filter((each) => top.isSet(each))) {
    if (field.fieldKind === "message" && base.isSet(field)) {
      layOver(base.get(field), top.get(field));
    } else if (field.fieldKind === "map") {
      const entries = base.get(field);
      for (const [key, value] of top.get(field)) {
        if (field.mapKind === "message" && entries.has(key)) {
          layOver(entries.get(key) as ReflectMessage, value as ReflectMessage);
        } else entries.set(key, value);
      }
    } else base.set(field, top.get(field));
  }
}
