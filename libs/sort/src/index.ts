export { Sorter, type SortOptions, type SortOrder } from "./sorter.ts";
export { type BlockPlace, prepareSpillFolder, SpillFile } from "./spill-file.ts";
