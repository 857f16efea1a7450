export { type CdcoChange, type CdcoHeader, cdcoHeaderBytes, writeCdcoRecord } from "./adacdc-record.ts";
export {
  type AdaselHeader,
  type AdaselLayout,
  adaselDataBytesMax,
  writeAdaselRecord,
} from "./adasel-record.ts";
export { type CompressedForm, CompressedReader, type CompressedRecord } from "./compressed-reader.ts";
export { type DataForm, type DataFormRequest, dataForm } from "./data-form.ts";
export { DecompressedReader, type ReadingForm } from "./decompressed-reader.ts";
export { DecompressedWriter, type Leniency, type WritingForm } from "./decompressed-writer.ts";
export {
  type FrameForm,
  FrameReader,
  framedBytesMax,
  frameRecords,
  type InputFraming,
  inputFramings,
  type Measure,
} from "./frame-reader.ts";
export { FrameWriter, type Framing, recordBytesMax, unsignedAt } from "./framing.ts";
export {
  type HeadedFormat,
  type HeaderReader,
  headedFormats,
  headerReader,
  type InputFormat,
  type RecordHeader,
  spannedFault,
  spannedMarkAt,
} from "./header-reader.ts";
export { PlainCompressor } from "./plain-compressor.ts";
export { byteCount, hexOf, RecordFault, ShortRecord } from "./record-fault.ts";
export { slotFieldsOf } from "./slot-fields.ts";
export { microsOfStoreClock, storeClockOf, storeClockTickMicros } from "./store-clock.ts";
export { filledValues, isOtherFamily, isTextOfOtherFamily } from "./text-family.ts";
