export { Sorter, type SortOptions, type SortOrder } from "./sorter.ts";
export { prepareSpillFolder } from "./spill-file.ts";
