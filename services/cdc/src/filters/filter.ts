import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  type JsonScalar,
  occurrencesOf,
  type RecordValues,
  valuesOf,
  valueToJson,
} from "@inverta/record";
import { absentValue, elementaryFieldsOf, plainType } from "@inverta/record/values";
import type { CompiledDefinition } from "@inverta/store";
import { findField } from "./fields.ts";
import { type Condition, type Operand, parseFilter } from "./filter-syntax.ts";
import { errorAt } from "./tokens.ts";
import { compileTest, isText } from "./value-test.ts";

/** A change, with both images in one layout. */
export interface Images {
  layout: FileLayout;
  isn: number;
  before: RecordValues | undefined;
  after: RecordValues | undefined;
}

/** Whether one of a change's images passes. */
export type Filter = (change: Images, image: RecordValues) => boolean;

/**
 * Names are looked up once, in the definition that the filter was written for. It then follows their short
 * names through every other FDT version, so that no later change of the file can make it fail.
 */
export function compileFilter(source: string, definition: CompiledDefinition): Filter {
  return compile(parseFilter(source), definition);
}

function compile(condition: Condition, definition: CompiledDefinition): Filter {
  switch (condition.kind) {
    case "and":
    case "or": {
      const parts = condition.parts.map((part) => compile(part, definition));
      const method = condition.kind === "and" ? "every" : "some";
      return (change, image) => parts[method]((part) => part(change, image));
    }
    case "not": {
      const part = compile(condition.part, definition);
      return (change, image) => !part(change, image);
    }
    case "changed": {
      const { name } = findField(definition, condition.name).field;
      return (change) => hasChanged(change, name);
    }
    case "null": {
      const { field } = elementaryField(condition.operand, definition);
      return (change, image) =>
        valuesIn(change.layout, imageOf(condition.operand, change, image), field).every(
          (value) => value === null,
        );
    }
    case "test":
      return compileComparison(condition, definition);
  }
}

function compileComparison(
  { operand, test }: Extract<Condition, { kind: "test" }>,
  definition: CompiledDefinition,
): Filter {
  if (operand.name.text.toUpperCase() === "ISN") {
    const holds = compileTest(test, plainType("ISN", definition.layout.storage, "B", 4), { kind: "stored" });
    return (change, image) => imageOf(operand, change, image) !== undefined && holds(change.isn);
  }
  const { field, meaning } = elementaryField(operand, definition);
  if (field.chunked) throw errorAt(operand.name, 'an LB field can be tested only by changed() and "is null"');
  const holds = compileTest(test, field, meaning);
  return (change, image) =>
    valuesIn(change.layout, imageOf(operand, change, image), field).some(
      (value) => value !== null && holds(value),
    );
}

function elementaryField(
  { name }: Operand,
  definition: CompiledDefinition,
): ReturnType<typeof findField> & { field: ElementaryField } {
  const { field, meaning } = findField(definition, name);
  if (field.kind !== "field") throw errorAt(name, `${name.text} is a group; name one of its fields`);
  return { field, meaning };
}

function imageOf({ image }: Operand, change: Images, tested: RecordValues): RecordValues | undefined {
  return image === "each" ? tested : change[image];
}

function storedValues(record: RecordValues, field: ElementaryField): (readonly FieldValue[])[] {
  const holders = field.periodicGroup ? occurrencesOf(record, field.periodicGroup) : [record];
  return holders.map((holder) => valuesOf(holder, field));
}

/** A field that this layout lacks, or has as another kind of value, is empty. */
function valuesIn(
  layout: FileLayout,
  record: RecordValues | undefined,
  wanted: ElementaryField,
): JsonScalar[] {
  if (!record) return [];
  const field = layout.field(wanted.name);
  if (field?.kind === "field" && kindOf(field) === kindOf(wanted))
    return storedValues(record, field).flatMap((values) => values.map((value) => valueToJson(field, value)));
  return wanted.multiple || wanted.periodicGroup ? [] : [valueToJson(wanted, absentValue(wanted))];
}

function kindOf(field: ElementaryField): string {
  return isText(field) ? "text" : field.format === "G" ? "float" : "integer";
}

function hasChanged({ layout, before, after }: Images, name: string): boolean {
  if (!before || !after) return true;
  const field = layout.field(name);
  return (field ? elementaryFieldsOf(field) : []).some(
    (member) => JSON.stringify(storedValues(before, member)) !== JSON.stringify(storedValues(after, member)),
  );
}
