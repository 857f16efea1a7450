import type { UnloadRequest } from "@inverta/api/utilities/v1/utilities";
import { ResponseError } from "@inverta/call";
import {
  type ByteString,
  type DataEncoding,
  defaultSessionEncoding,
  InputError,
  toByteString,
  utf8,
} from "@inverta/encoding";
import { type Criterion, compileSearchBuffer, type FileLayout, type RecordValues } from "@inverta/record";

type Test = (record: RecordValues) => boolean;

/** Enough blanks for a value of any standard length. */
const paddingBytes = 253;

/** SELCRIT and SELVAL as a test of each record, which gives what the inverted lists would. */
export function selection(layout: FileLayout, { searchBuffer, values }: UnloadRequest): Test | undefined {
  if (searchBuffer === "" && values.case) throw new InputError("values need a search buffer");
  if (searchBuffer === "") return undefined;
  try {
    const search = compileSearchBuffer(
      layout,
      searchBuffer.trimEnd().endsWith(".") ? searchBuffer : `${searchBuffer}.`,
    );
    if (values.case === "valueBuffer")
      return testOf(search.bind(toByteString(values.value), defaultSessionEncoding));
    const formats = search.fieldNames.map((name) => layout.source(name)?.type.format);
    return testOf(search.bind(...textValues(layout, values.value ?? "", formats)));
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    throw new InputError(`the selection is faulty (response ${error.response}): ${error.message}`);
  }
}

/** Blanks would pass for a binary number, so they are added only where all is text. */
function textValues(
  layout: FileLayout,
  text: string,
  formats: (string | undefined)[],
): [ByteString, DataEncoding] {
  const codePage = formats.includes("W") ? utf8 : layout.storage.codePage;
  const pads = text !== "" && formats.every((format) => format && !"BFG".includes(format));
  return [
    codePage.encode(text) + codePage.blank.repeat(pads ? paddingBytes : 0),
    { ...defaultSessionEncoding, codePage },
  ];
}

function testOf(criterion: Criterion): Test {
  if ("matches" in criterion) return criterion.matches;
  if (!("terms" in criterion))
    throw new InputError("a selection can name neither an ISN list nor another file");
  const tests = criterion.terms.map(testOf);
  return criterion.kind === "and"
    ? (record) => tests.every((test) => test(record))
    : (record) => tests.some((test) => test(record));
}
