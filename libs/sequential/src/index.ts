export { type CdcoChange, type CdcoHeader, cdcoHeaderBytes, writeCdcoRecord } from "./adacdc-record.ts";
export {
  type AdaselHeader,
  type AdaselLayout,
  adaselDataBytesMax,
  writeAdaselRecord,
} from "./adasel-record.ts";
export { type DataForm, type DataFormRequest, dataForm } from "./data-form.ts";
export { DecompressedWriter, type Leniency } from "./decompressed-writer.ts";
export { FrameWriter, type Framing, recordBytesMax } from "./framing.ts";
export { microsOfStoreClock, storeClockOf, storeClockTickMicros } from "./store-clock.ts";
