// Everything here works on streams of bytes, so the CLI can run it on local files with no server.
export { type Conversion, compress, decompress } from "./conversion.ts";
export { recordMover } from "./transfer/record-mover.ts";
