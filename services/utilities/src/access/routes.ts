import type { Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";

export function accessRoutes(_parts: Parts): Routes {
  return () => {};
}
