/** The version that this release writes. Each has an owner elsewhere, so a test reads each from a real file. */
export const storedFormats: Record<string, number> = {
  "record image": 1,
  "log segment": 1,
  "command log": 1,
  save: 1,
  export: 1,
};
