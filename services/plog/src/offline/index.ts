// Copies of segments, which need neither a server nor a catalog.
export { LogCopy } from "./log-copy.ts";
export { writeCopy } from "./write-copy.ts";
