import type { Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { inspectionRoutes } from "./inspect/routes.ts";
import { Readings } from "./readings.ts";
import { reportRoutes } from "./report/routes.ts";
import { verifyRoutes } from "./verify/routes.ts";

export function checkRoutes(parts: Parts): Routes {
  const readings = new Readings(parts);
  const groups = [verifyRoutes(parts), reportRoutes(parts, readings), inspectionRoutes(readings)];
  return (router) => {
    for (const add of groups) add(router);
  };
}
