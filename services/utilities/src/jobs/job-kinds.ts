export const jobKinds = [
  "load",
  "mass-update",
  "unload",
  "compress",
  "decompress",
  "export",
  "import",
  "split",
  "save",
  "merge",
  "restore",
  "regenerate",
  "backout",
  "invert",
  "release",
  "reorder",
  "change",
  "verify",
] as const;

export type JobKind = (typeof jobKinds)[number];
