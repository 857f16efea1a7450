export type { SortOrder } from "./holder.ts";
export type { PackedOrder, Packer, Unpacker } from "./packed-holder.ts";
export { Sorter, type SortOptions } from "./sorter.ts";
export { type BlockPlace, prepareSpillFolder, SpillFile } from "./spill-file.ts";
