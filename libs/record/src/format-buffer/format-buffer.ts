import {
  type FieldElement,
  type FormatElement,
  type FormatList,
  parseFormatBuffer,
  Response,
  ResponseError,
} from "@inverta/call";
import type { ByteString, DataEncoding } from "@inverta/encoding";
import type { Descriptor } from "../descriptors/descriptor.ts";
import type { FileLayout } from "../file-layout.ts";
import { imageFdtVersion } from "../image.ts";
import type { LargeObjectAccess } from "../large-objects/access.ts";
import { moveToChunks } from "../large-objects/writing.ts";
import type { RecordValues } from "../record-values.ts";
import { type BufferForm, locatedError } from "../values/buffer-form.ts";
import { compileCondition } from "./condition.ts";
import { resolveForm } from "./element-rules.ts";
import { PlainReader } from "./plain-reader.ts";
import { cellsOf, formatError, meaningSubcode, refuse, unusableSubcode } from "./plan.ts";
import { type Plan, planElements } from "./planner.ts";
import { RecordReader } from "./reader.ts";
import { checkUpdatable } from "./update-rules.ts";
import { updateRecord } from "./updater.ts";

/** A format buffer compiled for one layout. Every failure is a ResponseError. */
export interface FormatBuffer {
  /** The elementary fields, derived descriptors and counted groups that it touches, each once. */
  readonly fieldNames: readonly string[];
  /** Whether it names an LB field. Then `read` and `update` must run under a LargeObjectAccess, and be given it. */
  readonly needsAccess: boolean;
  /** Whether it names segments and nothing else. */
  readonly onlySegments: boolean;
  /** The caller checks that the result fits. `recordBufferBytes` only cuts a closing `*` element. */
  read(
    record: RecordValues,
    encoding: DataEncoding,
    recordBufferBytes?: number,
    access?: LargeObjectAccess,
  ): ByteString;
  /** What `read` gives for the image's record, if that can be had without decompressing it. */
  readImage?(image: ByteString, encoding: DataEncoding): ByteString | undefined;
  /** The changed record, which the caller completes and checks; `record` itself stays as it is. */
  update(
    record: RecordValues,
    recordBuffer: ByteString,
    encoding: DataEncoding,
    access?: LargeObjectAccess,
  ): RecordValues;
  /** For L9: the value that an index key stands for. */
  readDescriptorValue(descriptor: Descriptor, key: ByteString, encoding: DataEncoding): ByteString;
}

function unusableFor(subcode: number, message: string): ResponseError {
  return new ResponseError(Response.formatBufferUnusable, message, { subcode, offset: 0, buffer: "F" });
}

function notForDescriptorRead(): ResponseError {
  return unusableFor(
    unusableSubcode.descriptorRead,
    "For L9 the format buffer names one descriptor and nothing else",
  );
}

class FieldFormat implements FormatBuffer {
  readonly fieldNames: readonly string[];
  readonly needsAccess: boolean;
  readonly onlySegments: boolean;
  readonly #layout: FileLayout;
  readonly #plan: Plan;
  readonly #reader: RecordReader;
  readonly #soleValue: FieldElement | undefined;
  readonly #plainReaders = new WeakMap<DataEncoding, PlainReader | undefined>();
  /** The last one used, which mostly is the next too. */
  #plainEncoding: DataEncoding | undefined;
  #plainReader: PlainReader | undefined;
  #descriptorForm: BufferForm | undefined;
  #updatable = false;

  constructor(layout: FileLayout, elements: readonly FormatElement[], plan: Plan) {
    this.#layout = layout;
    this.#plan = plan;
    const { steps } = plan;
    this.#reader = new RecordReader(steps, layout.edition);
    const named = steps.flatMap((step) =>
      "name" in step ? [step.name] : cellsOf([step]).map((cell) => cell.name),
    );
    this.fieldNames = [...new Set(named)];
    const cells = cellsOf(steps);
    this.needsAccess = cells.some(({ field, form }) => field.chunked || form.segment);
    this.onlySegments = cells.length > 0 && cells.every(({ form }) => form.segment);
    const [first] = elements;
    this.#soleValue =
      elements.length === 1 && first?.kind === "field" && first.aspect === "value" ? first : undefined;
  }

  read(
    record: RecordValues,
    encoding: DataEncoding,
    recordBufferBytes = Number.POSITIVE_INFINITY,
    access?: LargeObjectAccess,
  ): ByteString {
    return (
      this.#plain(encoding)?.read(record) ?? this.#reader.read(record, encoding, recordBufferBytes, access)
    );
  }

  readImage(image: ByteString, encoding: DataEncoding): ByteString | undefined {
    return imageFdtVersion(image) === this.#layout.version
      ? this.#plain(encoding)?.readImage(image)
      : undefined;
  }

  update(
    record: RecordValues,
    recordBuffer: ByteString,
    encoding: DataEncoding,
    access?: LargeObjectAccess,
  ): RecordValues {
    if (!this.#updatable) {
      this.#checkForRecords();
      checkUpdatable(this.#plan.steps);
      this.#updatable = true;
    }
    const updated = updateRecord(this.#plan.steps, record, recordBuffer, encoding, access);
    return access ? moveToChunks(this.#layout.chunkedFields, updated, access.newChunks) : updated;
  }

  readDescriptorValue(descriptor: Descriptor, key: ByteString, encoding: DataEncoding): ByteString {
    const element = this.#soleValue;
    const source = element && this.#layout.source(element.name);
    if (!element || !source) throw notForDescriptorRead();
    if (element.name !== descriptor.name) {
      if (!this.#layout.descriptor(element.name))
        refuse(element, "L9 needs a descriptor", meaningSubcode.notDescriptor);
      throw formatError(
        Response.descriptorMismatch,
        element,
        `the call reads descriptor ${descriptor.name}`,
        0,
      );
    }
    if (element.segment) throw notForDescriptorRead();
    this.#descriptorForm ??= resolveForm(element, source.type);
    try {
      return source.toBuffer(source.valueOfKey(key), this.#descriptorForm, encoding);
    } catch (error) {
      throw locatedError(error, element.name, "R", 0);
    }
  }

  #plain(encoding: DataEncoding): PlainReader | undefined {
    if (encoding === this.#plainEncoding) return this.#plainReader;
    this.#checkForRecords();
    if (!this.#plainReaders.has(encoding))
      this.#plainReaders.set(encoding, PlainReader.of(this.#plan.steps, this.#layout, encoding));
    this.#plainEncoding = encoding;
    this.#plainReader = this.#plainReaders.get(encoding);
    return this.#plainReader;
  }

  #checkForRecords(): void {
    const { unreadable, unindexed } = this.#plan;
    if (unreadable)
      refuse(
        unreadable,
        "only L9 can name a collation descriptor or hyperdescriptor",
        meaningSubcode.unreadable,
      );
    if (unindexed) refuse(unindexed, "the field repeats and needs an index");
  }
}

function readOnlyFormat(
  what: string,
  { fieldNames, needsAccess }: Pick<FormatBuffer, "fieldNames" | "needsAccess">,
  read: FormatBuffer["read"],
): FormatBuffer {
  return {
    fieldNames,
    needsAccess,
    onlySegments: false,
    read,
    update(): never {
      throw unusableFor(unusableSubcode.update, `${what} is for reading only`);
    },
    readDescriptorValue(): never {
      throw notForDescriptorRead();
    },
  };
}

/** The first list whose condition holds is read. */
function conditionalFormat(layout: FileLayout, lists: readonly FormatList[]): FormatBuffer {
  const names = new Set<string>();
  let cells = 0;
  const choices = lists.map(({ condition, elements }) => {
    const test = condition && compileCondition(layout, condition);
    const plan = planElements(layout, elements, cells);
    const format = new FieldFormat(layout, elements, plan);
    cells = plan.cells;
    if (condition) names.add(condition.name);
    for (const name of format.fieldNames) names.add(name);
    return { test, format };
  });
  return readOnlyFormat(
    "A format buffer with conditions",
    { fieldNames: [...names], needsAccess: choices.some(({ format }) => format.needsAccess) },
    (record, encoding, recordBufferBytes, access) => {
      const chosen = choices.find(({ test }) => !test || test(record));
      if (chosen) return chosen.format.read(record, encoding, recordBufferBytes, access);
      throw new ResponseError(
        Response.noFormatSelected,
        "The record meets no condition of the format buffer",
        { buffer: "F" },
      );
    },
  );
}

export function compileFormatBuffer(layout: FileLayout, text: string): FormatBuffer {
  const { compressed, lists } = parseFormatBuffer(text);
  if (compressed) {
    const names = layout.elementaryFields.map((field) => field.name);
    return readOnlyFormat("The format buffer C.", { fieldNames: names, needsAccess: false }, (record) =>
      layout.compressVisible(record),
    );
  }
  if (lists.some(({ condition }) => condition)) return conditionalFormat(layout, lists);
  const elements = lists[0]?.elements ?? [];
  return new FieldFormat(layout, elements, planElements(layout, elements));
}
