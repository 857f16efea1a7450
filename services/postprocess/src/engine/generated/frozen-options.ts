import { clone, create, toJsonString } from "@bufbuild/protobuf";
import {
  type FieldOptions,
  FieldOptionsSchema,
  LayoutOptionsSchema,
} from "@inverta/api/postprocess/v1/layout";
import { allNodes, fieldsOf, isFlat, type OutputLayout, type OutputNode } from "../layout/model.ts";

function frozenNode(node: OutputNode, { format }: OutputLayout): FieldOptions {
  const own = create(FieldOptionsSchema, { count: node.counted });
  if (node.repeats && Number.isFinite(node.limit)) own.occurrences = node.limit;
  if (node.kind === "periodic") return own;
  const { type, storedType, mask, width, definition } = node;
  own.mask = mask?.text ?? "";
  own.stored = node.asStored;
  if (type !== storedType || mask || format === "jsonl") return own;
  if (type.kind !== "float" && Number.isFinite(width)) own.width = width;
  if (type.kind === "number" && definition.format !== "B") own.sign = node.signed;
  if (node.escaped && isFlat(format)) own.escape = true;
  return own;
}

/** Options that give this very layout with no survey. Listing the fields keeps out any that the file gains. */
export function frozenOptions(layout: OutputLayout): string {
  const options = clone(LayoutOptionsSchema, layout.options);
  options.frozen = true;
  options.fields = fieldsOf(layout.nodes).map(({ key }) => key);
  options.omit = [];
  options.fieldOptions = Object.fromEntries(
    allNodes(layout.nodes).map((node) => [node.key, frozenNode(node, layout)]),
  );
  if (layout.format === "fixed") options.userWidth = layout.userWidth;
  return `${toJsonString(LayoutOptionsSchema, options, { prettySpaces: 2 })}\n`;
}
