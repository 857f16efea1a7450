import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { confirm } from "../../confirm.ts";
import { describeFailure } from "../../failure.ts";
import { noteAll, readDefinitionText } from "../../fdt-file.ts";
import { interruption } from "../../interruption.ts";
import { nucleusOf } from "../../nucleus.ts";
import { print } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { newProgram } from "../../program.ts";
import { printable } from "../../terminal.ts";
import { argumentsOf, checkCommands, checkDataSets } from "./check.ts";
import { type Plan, type PlanOptions, planDeck } from "./plan.ts";
import { fieldsPath, type Step } from "./translation.ts";

const deckCharactersMax = 1024 * 1024;
const faultsShownMax = 20;

/** As a shell would take it. */
function commandLine(args: readonly string[]): string {
  const quoted = args.map((text) =>
    /^[\w,.=/:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`,
  );
  return printable(`inverta ${quoted.join(" ")}`);
}

function show({ functions }: Plan): void {
  for (const { line, name, steps, notes } of functions) {
    print(`Line ${line}, ${name}`);
    for (const { args, later } of steps)
      print(`  ${commandLine(args)}${later ? `  # ${printable(later.text)}` : ""}`);
    for (const text of notes) print(`  # ${text}`);
  }
}

async function commandsOf({ args, later }: Step): Promise<string[][]> {
  if (!later) return [args];
  const nucleus = await nucleusOf(await openPlatform(), Number(args[args.indexOf("--db") + 1]));
  const { files } = await nucleus.listFiles({});
  return later.expand(files.flatMap(({ definition }) => definition ?? []));
}

/** A job stops users as a precaution, and goes on if there are none. */
function unlessNobodyToStop(error: unknown): void {
  if (!/^no session of database \d+ matches$/.test(describeFailure(error))) throw error;
  print("There is no such user to stop.");
}

/** In this process, so that neither a cipher code nor a deck's values are in another's arguments. */
async function runStep(step: Step): Promise<void> {
  const { INVERTA_CIPHER_CODE: usualCode = "" } = process.env;
  const folder = step.fields === undefined ? undefined : await mkdtemp(join(tmpdir(), "inverta-deck-"));
  try {
    if (folder) await writeFile(join(folder, "fields"), step.fields ?? "");
    process.env.INVERTA_CIPHER_CODE = step.cipherCode ?? usualCode;
    for (const args of await commandsOf(step)) {
      interruption().throwIfAborted();
      print(`> ${commandLine(args)}`);
      const actual = args.map((text) => (folder && text === fieldsPath ? join(folder, "fields") : text));
      await (await newProgram())
        .parseAsync(argumentsOf(step, actual), { from: "user" })
        .catch(unlessNobodyToStop);
      if (process.exitCode) throw new Error(`the command ended with exit status ${process.exitCode}`);
    }
  } finally {
    process.env.INVERTA_CIPHER_CODE = usualCode;
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

export async function runDeck(
  path: string,
  options: PlanOptions & { dryRun: boolean; yes: boolean },
): Promise<void> {
  const text = await readDefinitionText(path);
  if (text.length > deckCharactersMax)
    throw new Error(`${path}: a deck may have ${deckCharactersMax} characters`);
  const plan = planDeck(text, options);
  const runs = !options.dryRun && !plan.isTest;
  noteAll(path, plan.notes);
  const faults = [...plan.faults, ...(await checkCommands(plan))];
  if (runs && faults.length === 0) faults.push(...checkDataSets(plan, options));
  if (faults.length > 0) {
    const lines = faults
      .map(({ message }) => printable(`${path}: ${message}`))
      .sort(new Intl.Collator("en", { numeric: true }).compare);
    const more = lines.length > faultsShownMax ? [`and ${lines.length - faultsShownMax} more`] : [];
    throw new Error([...lines.slice(0, faultsShownMax), ...more, "Nothing was run."].join("\n"));
  }
  show(plan);
  if (!runs) return print(plan.isTest ? "The deck says TEST, so nothing was run." : "Nothing was run.");
  const asking = plan.functions.filter(({ steps }) => steps.some(({ asks }) => asks)).map(({ line }) => line);
  if (asking.length > 0 && !options.yes)
    await confirm(`The deck removes data or stops users (line ${asking.join(", ")}). Run it?`);
  for (const { line, name, steps } of plan.functions) {
    try {
      for (const step of steps) await runStep(step);
    } catch (error) {
      const place = `The deck stopped at line ${line}, ${name}. What came before it stays done.`;
      throw new Error(`${describeFailure(error)}\n${place}`, { cause: error });
    }
  }
}
