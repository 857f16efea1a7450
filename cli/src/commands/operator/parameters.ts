import type { Parameter } from "@inverta/api/nucleus/v1/control";
import type { Command } from "commander";
import { UsageError } from "../../failure.ts";
import { note, printJson, printTable } from "../../output.ts";
import { controlOf, type Options, order } from "./clients.ts";

export function registerParameters(program: Command): void {
  const parameters = program.command("parameters").description("the parameters of a running nucleus");
  order(parameters, "list", "list them (DPARM)", true).action(async (options: Options) =>
    show((await (await controlOf(options.db)).listParameters({})).parameters, options),
  );
  order(parameters, "set", "change some (TT, TNAE, READONLY, UTIONLY, LOGGING and others)")
    .argument(
      "<name=value...>",
      'such as TT=60 or READONLY=YES; the value "default" goes back to the setting',
    )
    .option("--until-stop", "do not keep them for later starts", false)
    .action(set);
}

async function set(assignments: string[], options: Options & { untilStop: boolean }): Promise<void> {
  const values = Object.fromEntries(
    assignments
      .flatMap((text) => text.split(",").filter(Boolean))
      .map((text) => {
        const [, name, value] = /^\s*(\w+)\s*=\s*(\S+)\s*$/.exec(text) ?? [];
        if (!name || !value)
          throw new UsageError(`${JSON.stringify(text)} must be a name, = and a value, such as TT=60`);
        return [name, value];
      }),
  );
  const { parameters, ignored } = await (await controlOf(options.db)).setParameters({
    values,
    untilStop: options.untilStop,
  });
  if (ignored.length > 0) note(`ignored, since they have no meaning here: ${ignored.join(", ")}`);
  show(parameters, options, ignored);
}

function show(parameters: Parameter[], { db, json }: Options, ignored?: string[]): void {
  if (json)
    printJson({ db, parameters: parameters.map(({ $typeName: _, ...parameter }) => parameter), ignored });
  else if (parameters.length > 0) {
    printTable(
      ["NAME", "VALUE", "NEXT START", ""],
      parameters.map(({ name, value, nextValue, description }) => [name, value, nextValue, description]),
    );
  }
}
