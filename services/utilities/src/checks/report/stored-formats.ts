/** The version that this release writes. Other services own most of them, so a test reads each from a real file. */
export const storedFormats: Record<string, number> = {
  "record image": 1,
  "log segment": 1,
  "command log": 1,
};
