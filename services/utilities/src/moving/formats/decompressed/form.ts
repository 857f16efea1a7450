import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import { parseFormatBuffer, ResponseError } from "@inverta/call";
import { InputError, quoteInput } from "@inverta/encoding";
import { compileFormatBuffer, type FormatBuffer } from "@inverta/record";
import {
  dataForm,
  type FrameForm,
  inputFramings,
  recordBytesMax,
  slotFieldsOf,
  type WritingForm,
} from "@inverta/sequential";
import type { Form, NamedLayout } from "../contract.ts";
import { chosenFields } from "../field-names.ts";

export const isnBytes = 4;

export interface DecompressedForm {
  readonly frames: FrameForm;
  readonly values: WritingForm;
  readonly formatBuffer: FormatBuffer | undefined;
  readonly withIsn: boolean;
  readonly isLines: boolean;
}

/** The options, completed with the format's defaults. The file's own code page serves where it is of the right family. */
export function decompressedForm(
  form: Form,
  named: NamedLayout,
  direction: "input" | "output",
): DecompressedForm {
  const isMainframe = form.format === DataFormat.MAINFRAME;
  const isCompressed = form.format === DataFormat.ADABAS_COMPRESSED;
  const littleEndian = form.littleEndian ?? !isMainframe;
  const ebcdic = isCompressed ? !littleEndian : isMainframe;
  const stored = named.layout.storage.codePage;
  const usual = isMainframe ? "rdw" : isCompressed ? "ilength" : "elength";
  const name = form.framing || (form.recordLength > 0 ? "fixed" : usual);
  const framing = inputFramings.find((known) => known === name);
  const isLines = framing === "lf" || framing === "crlf";
  const withIsn = form.withIsn || isCompressed;
  if (!framing) throw new InputError(`the framings are ${inputFramings.join(", ")}, not ${quoteInput(name)}`);
  const faults: [boolean, string][] = [
    [
      (framing === "fixed") !== form.recordLength > 0,
      "the framing fixed, and no other, needs --record-length",
    ],
    [form.recordLength > recordBytesMax.none, `a record has ${recordBytesMax.none} bytes at most`],
    [isLines && withIsn, "records that end with a line end cannot have a binary ISN"],
    [form.formatBuffer !== "" && form.fields.length > 0, "give --format-buffer or --fields, not both"],
    [
      direction === "input" && framing === "none" && (isCompressed || form.formatBuffer !== ""),
      "only the FDT can tell where records without framing end; give --record-length or another --framing",
    ],
  ];
  for (const [found, reason] of faults) if (found) throw new InputError(reason);
  const values = dataForm({
    codePage: form.codePage || (stored.ebcdic === ebcdic ? stored.number : ebcdic ? 37 : 819),
    wideCodePage: form.wideCodePage || undefined,
    countBytes: form.countBytes || undefined,
    timeZone: form.timeZone || undefined,
    daylight: form.daylight,
    littleEndian,
  });
  return {
    frames: { framing, littleEndian, recordLength: form.recordLength },
    values: {
      ...values,
      fields: slotFieldsOf(chosenFields(named, form.fields)),
      fixedCounts: !form.alwaysCounts,
      nullIndicators: form.nullIndicators,
    },
    formatBuffer: form.formatBuffer === "" ? undefined : formatBufferOf(form.formatBuffer, named, direction),
    withIsn,
    isLines,
  };
}

function formatBufferOf(given: string, { layout }: NamedLayout, direction: "input" | "output"): FormatBuffer {
  // ADACMP's FORMAT may lack the period.
  const text = given.trimEnd().endsWith(".") ? given : `${given}.`;
  try {
    const elements = parseFormatBuffer(text).lists.flatMap((list) => list.elements);
    if (direction === "input" && elements.some((element) => element.kind === "field" && element.segment))
      throw new InputError("the format buffer of an input cannot name segments");
    return compileFormatBuffer(layout, text);
  } catch (error) {
    throw error instanceof ResponseError
      ? new InputError(`the format buffer is faulty: ${error.message}`)
      : error;
  }
}
