import type { ServiceName } from "@inverta/local";

export { readPage } from "@inverta/service/read-page";

export const serviceNames: ServiceName[] = [
  "nucleus",
  "plog",
  "cdc",
  "postprocess",
  "review",
  "utilities",
  "gateway",
  "console",
];
