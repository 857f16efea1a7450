/** A compressed record. Beyond it: response 49. */
export const imageBytesMax = 262_144;

/** An LA value, or an LB value within its record: what a two-byte length in an image can count. */
export const longValueBytesMax = 16_381;

/** An LB value in chunks. */
export const largeValueBytesMax = 2_147_483_643;

/** Reads of a range count on it, so it can rise but never fall. */
export const chunkBytesMax = 262_144;

/** A descriptor value. Beyond it: response 56, or with TR a cut. */
export const descriptorBytesMax = 1144;

/** An index key, which takes up to twice the bytes of its text. A longer collation key is response 56. */
export const keyBytesMax = 2 * descriptorBytesMax + 2;

/** Index entries of one descriptor for one record. Beyond it: response 49. */
export const entriesMax = 262_144;

/** What one format buffer may transfer for one record. Beyond it: response 53. */
export const recordBufferBytesMax = 2_097_152;
