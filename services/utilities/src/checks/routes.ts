import type { Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";

export function checkRoutes(_parts: Parts): Routes {
  return () => {};
}
