// Writes codecs for the messages that every call or commit passes through. The library's own go by reflection,
// and take many times as long. libs/api/src/wire has what the generated code calls.
import { type DescField, type DescFile, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence } from "@bufbuild/protobuf/wkt";
import {
  createEcmaScriptPlugin,
  type GeneratedFile,
  type ImportSymbol,
  type Printable,
  runNodeJs,
} from "@bufbuild/protoplugin";

const files = ["call/v1/direct_call", "plog/v1/log_entry"].map((name) => `inverta/${name}`);

interface Scalar {
  /** Of the reader and the writer. */
  method: string;
  wireType: number;
  zero: string;
  isSet(value: string): string;
}

const varint = (method: string, zero: string): Scalar => ({
  method,
  wireType: 0,
  zero,
  isSet: (value) => `${value} !== ${zero}`,
});

const scalars: Partial<Record<ScalarType, Scalar>> = {
  [ScalarType.UINT32]: varint("uint32", "0"),
  [ScalarType.UINT64]: varint("uint64", "0n"),
  [ScalarType.BOOL]: varint("bool", "false"),
  [ScalarType.STRING]: { method: "string", wireType: 2, zero: '""', isSet: (value) => `${value} !== ""` },
  [ScalarType.BYTES]: {
    method: "bytes",
    wireType: 2,
    zero: "noBytes",
    isSet: (value) => `${value}.length > 0`,
  },
};

/** Undefined for a message. */
function scalarOf(field: DescField): Scalar | undefined {
  if (field.fieldKind !== "map" && field.message) return undefined;
  const scalar =
    field.fieldKind === "map"
      ? undefined
      : field.enum
        ? varint("int32", "0")
        : scalars[field.scalar as ScalarType];
  if (!scalar) throw new Error(`${field}: there is no codec for this type yet`);
  return scalar;
}

class FileWriter {
  readonly #out: GeneratedFile;
  readonly #file: DescFile;

  constructor(out: GeneratedFile, file: DescFile) {
    this.#out = out;
    this.#file = file;
  }

  write(): void {
    this.#out.preamble(this.#file);
    for (const message of this.#file.messages) {
      this.#creator(message);
      this.#writer(message);
      this.#reader(message);
      const { name } = message;
      const codec = `${name[0]?.toLowerCase()}${name.slice(1)}Codec`;
      const type: Printable = [this.#runtime("Codec").toTypeOnly(), "<", this.#out.importShape(message), ">"];
      const made: Printable = [
        this.#runtime("codecOf"),
        "(",
        this.#out.importSchema(message),
        `, write${name}, read${name})`,
      ];
      this.#out.print("export const ", codec, ": ", type, " = /*@__PURE__*/ ", made, ";\n");
    }
  }

  #runtime(name: string): ImportSymbol {
    return this.#out.import(name, "@inverta/api/wire");
  }

  #zero(scalar: Scalar): Printable {
    return scalar.zero === "noBytes" ? this.#runtime("noBytes") : scalar.zero;
  }

  /** Every message of a type gets the same properties in the same order, which keeps access to them quick. */
  #creator(message: DescMessage): void {
    const members = message.members.map((member): Printable => {
      if (member.kind === "oneof") return `${member.localName}: { case: undefined }, `;
      if (member.fieldKind === "list") return `${member.localName}: [], `;
      const scalar = member.presence === FeatureSet_FieldPresence.IMPLICIT ? scalarOf(member) : undefined;
      return [`${member.localName}: `, scalar ? this.#zero(scalar) : "undefined", ", "];
    });
    this.#out.print(`export function new${message.name}(): `, this.#out.importShape(message), " {");
    this.#out.print(`  return { $typeName: "${message.typeName}", `, members, "};\n}\n");
  }

  #writer(message: DescMessage): void {
    const out = this.#out;
    out.print(
      `function write${message.name}(w: `,
      this.#runtime("WireWriter").toTypeOnly(),
      ", m: ",
      out.importShape(message),
      "): void {",
    );
    out.print("  if (m.$unknown) return w.slowly(", out.importSchema(message), ", m);");
    for (const field of message.fields.toSorted((a, b) => a.number - b.number)) {
      const scalar = scalarOf(field);
      const value = field.oneof ? `m.${field.oneof.localName}.value` : `m.${field.localName}`;
      const one = (given: string): Printable => this.#writeValue(field, given);
      if (field.fieldKind === "list" && field.packed) {
        const items = `for (const item of ${value}) w.${scalar?.method}(item);`;
        out.print(
          `  if (${value}.length > 0) { const at = w.begin(${field.number * 8 + 2}); ${items} w.end(at); }`,
        );
      } else if (field.fieldKind === "list") out.print(`  for (const item of ${value}) `, one("item"));
      else if (field.oneof)
        out.print(`  if (m.${field.oneof.localName}.case === "${field.localName}") `, one(value));
      else if (scalar && field.presence === FeatureSet_FieldPresence.IMPLICIT)
        out.print(`  if (${scalar.isSet(value)}) `, one(value));
      else if (scalar)
        out.print(`  if (${value} !== undefined && Object.hasOwn(m, "${field.localName}")) `, one(value));
      else out.print(`  if (${value} !== undefined) `, one(value));
    }
    out.print("}\n");
  }

  #writeValue(field: DescField, value: string): Printable {
    const scalar = scalarOf(field);
    if (scalar || !field.message)
      return `{ w.uint32(${field.number * 8 + (scalar?.wireType ?? 0)}); w.${scalar?.method}(${value}); }`;
    const body: Printable =
      field.message.file === this.#file
        ? `write${field.message.name}(w, ${value})`
        : ["w.slowly(", this.#out.importSchema(field.message), `, ${value})`];
    return [`{ const at = w.begin(${field.number * 8 + 2}); `, body, "; w.end(at); }"];
  }

  /** Whatever is unusual, such as an unknown field or a message in two parts, is left to the library. */
  #reader(message: DescMessage): void {
    const out = this.#out;
    out.print(
      `function read${message.name}(r: `,
      this.#runtime("WireReader").toTypeOnly(),
      ", end: number): ",
      out.importShape(message),
      " {",
    );
    out.print(`  const m = new${message.name}();\n  while (r.hasMore(end)) {\n    switch (r.uint32()) {`);
    for (const field of message.fields) {
      const scalar = scalarOf(field);
      const target = `m.${field.oneof?.localName ?? field.localName}`;
      const value = this.#readValue(field);
      const label = `      case ${field.number * 8 + (scalar?.wireType ?? 2)}: `;
      const once = scalar ? "" : `if (${target}${field.oneof ? ".case" : ""} !== undefined) r.giveUp(); `;
      if (field.fieldKind === "list") out.print(label, `${target}.push(`, value, "); break;");
      else if (field.oneof)
        out.print(label, once, `${target} = { case: "${field.localName}", value: `, value, " }; break;");
      else out.print(label, once, `${target} = `, value, "; break;");
      if (field.fieldKind === "list" && scalar?.wireType === 0)
        out.print(
          `      case ${field.number * 8 + 2}: for (const last = r.nested(); r.hasMore(last); ) ${target}.push(`,
          value,
          "); break;",
        );
    }
    out.print("      default: r.giveUp();\n    }\n  }\n  return m;\n}\n");
  }

  #readValue(field: DescField): Printable {
    const read = `r.${scalarOf(field)?.method}()`;
    if (field.enum) return [read, " as ", this.#out.importShape(field.enum)];
    if (!field.message) return read;
    return field.message.file === this.#file
      ? `read${field.message.name}(r, r.nested())`
      : ["r.slowly(", this.#out.importSchema(field.message), ")"];
  }
}

runNodeJs(
  createEcmaScriptPlugin({
    name: "protoc-gen-wire",
    version: "v1",
    generateTs(schema) {
      for (const file of schema.files.filter(({ name }) => files.includes(name)))
        new FileWriter(schema.generateFile(`${file.name}_wire.ts`), file).write();
    },
  }),
);
