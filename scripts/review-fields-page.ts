// Prints docs/review-fields.md from the fields and reports themselves, so that the page cannot drift from them.
import { fieldsByCategory, MAINFRAME_FIELDS } from "../services/review/src/reports/fields/index.ts";
import { formatFields, suppliedReports } from "../services/review/src/reports/index.ts";

function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const reports = suppliedReports.map(({ name, description, fields, rules, options, detail, client }) => [
  `${name}${options?.autoStart ? " (automatic)" : ""}`,
  description,
  fields.length > 0 ? `\`${formatFields(fields)}\`` : "",
  [
    detail && "detail",
    client && "client",
    rules && `\`${rules}\``,
    options?.displayBy,
    options?.entries && `${options.entries.toLocaleString("en")} entries`,
    options?.wrapping && "wrapping",
  ]
    .filter(Boolean)
    .join(", "),
]);

const categories = [...fieldsByCategory].flatMap(([category, fields]) => [
  `### ${category}`,
  table(
    ["Field", "Aliases", "Type", "Meaning"],
    fields.map(({ name, aliases, type, description }) => [
      `\`${name}\``,
      aliases.join(", "),
      type === "row" ? "" : type,
      description,
    ]),
  ),
]);

console.log(
  [
    "# Review's supplied reports and fields",
    "[Review](review.md) explains the notation. `npm run generate` writes this page.",
    "## Supplied reports",
    table(["Report", "Shows", "Fields", "Rules and options"], reports),
    "## Fields",
    `A *number* takes functions. Rules compare a *code* or *hex* value in any case, and *text* exactly. *Bytes* show as text if they are printable ASCII, and otherwise as \`X'…'\`. A *list* counts a command once for each of its values. Row fields describe a row and never split it. Nucleus fields are as of the command's batch, and count from the start of the nucleus. Lists and segments are only for summaries; ROUNDTRIP and TRANSPORT are only for client reports.`,
    ...categories,
    "### Only on the mainframe",
    `These are refused: ${MAINFRAME_FIELDS.join(", ")}.`,
  ].join("\n\n"),
);
