import type { Command } from "commander";
import { jsonOption } from "../options.ts";
import { printJson, printTable } from "../output.ts";

async function show(words: string[], { json }: { json: boolean }): Promise<void> {
  const { allNames, answerOf, lookUp } = await import("../names/index.ts");
  const { found, unknown } = words.length > 0 ? lookUp(words) : { found: allNames, unknown: [] };
  if (json)
    printJson({ names: found.map(({ name, status, commands, note }) => ({ name, status, commands, note })) });
  else if (found.length > 0)
    printTable(
      ["ADABAS", "HERE"],
      found.map((name) => [name.name, answerOf(name)]),
    );
  if (unknown.length === 0) return;
  const [{ nearest }, { quoteInput }] = await Promise.all([
    import("@inverta/review/reports"),
    import("@inverta/encoding"),
  ]);
  const known = allNames.flatMap(({ utility, word }) => (utility ? [utility, word] : word));
  throw new Error(
    unknown
      .map((word) => `${quoteInput(word)} is not in the table; the nearest is ${nearest(word, known)}`)
      .join("\n"),
  );
}

export function register(program: Command): void {
  program
    .command("names")
    .description("look up our command for a name of Adabas's")
    .argument(
      "[name...]",
      "a utility, function, operator command or parameter, such as ADADBS NEWFIELD (default: all)",
    )
    .addOption(jsonOption())
    .action(show);
}
