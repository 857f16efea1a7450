export { accesses, checkVirtualFile, highOf, isnBitsOf, withHome } from "./definition.ts";
export { EXTREME_ISN_BITS, IsnFormat } from "./isn-format.ts";
