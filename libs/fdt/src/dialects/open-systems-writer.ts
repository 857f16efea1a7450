import { type DerivedDefinition, type Fdt, type FieldDefinition, optionTexts } from "../model.ts";
import { actionLetters } from "./open-systems-derived.ts";
import { deletedMark, disabledMark, exitMark, hiddenMark, lowerCaseDirective } from "./statement.ts";

function list(...items: readonly (string | number | undefined)[]): string {
  return items.filter((item) => item !== undefined).join(",");
}

function formatField(field: FieldDefinition): string {
  return list(field.level, field.name, field.format && field.length, field.format, ...optionTexts(field));
}

export function formatDerived(derived: DerivedDefinition): string {
  const { name } = derived;
  switch (derived.kind) {
    case "sub":
    case "super":
    case "subfield":
    case "superfield": {
      const parts = derived.parts.map(({ parent, from, to }) => `${parent}(${from},${to})`);
      const head = list(name, derived.format, ...derived.options);
      if (derived.kind === "sub" || derived.kind === "super") return `${head}=${list(...parts)}`;
      return `${head}=${derived.kind === "subfield" ? "SUBFN" : "SUPFN"}(${list(...parts)})`;
    }
    case "phonetic":
      return `${name}=PHON(${derived.parent})`;
    case "collation": {
      const head = list(name, derived.length, ...derived.options);
      return `${head}=COLLATING(${list(derived.parent, ...derived.attributes)})`;
    }
    case "hyper": {
      const head = list(name, derived.length, derived.format, ...derived.options);
      return `${head}=HYPER(${list(derived.exit, ...derived.parents)})`;
    }
    case "constraint": {
      const keys = list(derived.foreignKey, derived.primaryFile, derived.primaryKey);
      return `${name}=REFINT(${keys}/D${actionLetters[derived.onDelete]},U${actionLetters[derived.onUpdate]})`;
    }
  }
}

/** What the syntax cannot say goes into a comment, which Adabas passes over and our reader takes. */
export function formatLine(definition: FieldDefinition | DerivedDefinition): string {
  const mark = markOf(definition);
  return (
    ("kind" in definition ? formatDerived(definition) : formatField(definition)) + (mark && ` ; ${mark}`)
  );
}

function markOf(definition: FieldDefinition | DerivedDefinition): string {
  if (definition.disabled) return disabledMark;
  if (!("kind" in definition)) return definition.hidden ? hiddenMark : definition.deleted ? deletedMark : "";
  return definition.kind === "collation" && definition.exit !== undefined
    ? `${exitMark} ${definition.exit}`
    : "";
}

/** The canonical text, which `parseFdt` reads back to equal definitions. */
export function formatFdt(fdt: Fdt): string {
  const lines = [...fdt.fields, ...fdt.derived].map(formatLine);
  // Quoted locales keep their case anyway.
  const hasLowerCase = lines.some((line) => /[a-z]/.test(line.replace(/'[^']*'/g, "")));
  return `${(hasLowerCase ? [lowerCaseDirective, ...lines] : lines).join("\n")}\n`;
}
