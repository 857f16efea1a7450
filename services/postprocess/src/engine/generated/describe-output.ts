import { create } from "@bufbuild/protobuf";
import { LayoutOptionsSchema } from "@inverta/api/postprocess/v1/layout";
import { columnsOf } from "../layout/columns.ts";
import { isFlat } from "../layout/model.ts";
import { type LayoutRequest, planLayout } from "../layout/plan-layout.ts";
import { type CompanionFile, companionFiles } from "./companions.ts";

/** The files of a layout that has no data to survey, and so is frozen. */
export function describeOutput(request: LayoutRequest): CompanionFile[] {
  const options = { ...(request.options ?? create(LayoutOptionsSchema)), frozen: true };
  const layout = planLayout({ ...request, options });
  return companionFiles(layout, isFlat(layout.format) ? columnsOf(layout) : []);
}
