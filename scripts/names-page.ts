// Prints docs/adabas-names.md from the table that `inverta names` reads.
import { answerOf, nameSections } from "../cli/src/names/index.ts";

const introduction = `# Adabas names

Our command for each utility, function, operator command and parameter of Adabas. \`inverta names ADADBS NEWFIELD\` looks one up, and [\`inverta deck\`](decks.md) runs control statements as they are. \`npm run generate\` writes this page.

*Physical* means that it concerns only blocks, devices or a utility's memory, which are PostgreSQL's affair here. The options of \`load\` for uncompressed records are also those of \`unload\`, \`compress\` and \`decompress\`.`;

const sections = nameSections.map(({ title, rows }) => {
  const lines = rows.map(
    (row) => `| ${`${row.utility} ${row.names.join(", ")}`.trim()} | ${answerOf(row, "`")} |`,
  );
  return [`## ${title}`, "", "| Adabas | Here |", "|---|---|", ...lines].join("\n");
});
console.log([introduction, ...sections].join("\n\n"));
