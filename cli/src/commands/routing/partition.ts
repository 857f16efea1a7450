import type { Client } from "@connectrpc/connect";
import type { PartitionAccess, PartitionedFile, PartitionService } from "@inverta/api/gateway/v1/partition";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { connectGateway } from "../../gateway.ts";
import { databaseNumber, fileOption, jsonOption, wholeNumber } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { addShapeOptions, type ShapeOptions } from "./shape-options.ts";
import { registerSplit } from "./split.ts";

/** By their numbers in the API. */
const accesses = ["", "full", "read", "none", "only"];

interface Named {
  db: number;
  file: number;
  json: boolean;
}

interface DefineOptions extends Named, ShapeOptions {
  field?: string;
  commonFields?: boolean;
  skipRecordCheck?: boolean;
  replace?: boolean;
}

export function register(program: Command): void {
  const partition = program
    .command("partition")
    .description("one file number over files in several databases");
  const named = (name: string, description: string): Command =>
    partition
      .command(name)
      .description(description)
      .requiredOption("--db <number>", "the virtual database", databaseNumber)
      .addOption(fileOption());
  addShapeOptions(
    named("define", "make existing files the partitions of one").option(
      "--field <name>",
      "the partitioning field; without it, the files are consolidated",
    ),
  )
    .option("--common-fields", "let the FDTs differ, if the fields that they share agree")
    .option("--skip-record-check", "do not check that the records lie within their partitions' ranges")
    .option("--replace", "take the place of the file's definition")
    .addOption(jsonOption())
    .addHelpText(
      "after",
      "\nExample:\n  inverta partition define --db 10 --file 11 --field AA --part 29999999=2/11 --part '*=3/11'",
    )
    .action(define);
  registerSplit(named("split", "copy a file's records into new files, and make those the partitions of one"));
  partition
    .command("list")
    .description("list the partitions, and whether they are available")
    .addOption(jsonOption())
    .action(list);
  named("set", "change a partition for all sessions")
    .requiredOption("--id <number>", "the partition", wholeNumber(1, 255))
    .addOption(new Option("--access <access>", "what sessions may do with it").choices(accesses.slice(1)))
    .addOption(
      new Option("--critical <answer>", "whether calls fail while it is unavailable").choices(["yes", "no"]),
    )
    .addOption(jsonOption())
    .action(set);
  named("drop", "forget a definition; the partitions stay, with their records")
    .addOption(yesOption())
    .action(drop);
}

export async function partitionApi(): Promise<Client<typeof PartitionService>> {
  return connectGateway((await import("@inverta/api/gateway/v1/partition")).PartitionService);
}

async function define({
  db,
  file,
  field,
  part,
  partitionsMax,
  extreme,
  json,
  ...checks
}: DefineOptions): Promise<void> {
  const wanted = { database: db, file, field, partitions: part, partitionsMax, extreme };
  showOne((await (await partitionApi()).definePartitionedFile({ file: wanted, ...checks })).file, json);
}

async function list({ json }: { json: boolean }): Promise<void> {
  const { files } = await (await partitionApi()).listPartitionedFiles({ withProblems: true });
  if (json) printJson({ files: files.map(describe) });
  else printPartitions(files);
}

async function set({
  db,
  file,
  id,
  access,
  critical,
  json,
}: Named & { id: number; access?: string; critical?: string }): Promise<void> {
  if (!access && !critical) throw new UsageError("give --access or --critical");
  const change = {
    access: accesses.indexOf(access ?? "") as PartitionAccess,
    critical: critical === undefined ? undefined : critical === "yes",
  };
  showOne((await (await partitionApi()).setPartition({ database: db, file, id, ...change })).file, json);
}

async function drop({ db, file, yes }: Named & { yes: boolean }): Promise<void> {
  const api = await partitionApi();
  if (!yes) await confirm(`Drop file ${file} of the virtual database ${db}?`);
  await api.dropPartitionedFile({ database: db, file });
  print(`File ${file} of database ${db} is dropped. Its partitions keep their records.`);
}

function showOne(file: PartitionedFile | undefined, json: boolean): void {
  if (file) json ? printJson(describe(file)) : printPartitions([file]);
}

function describe({
  database,
  file,
  field,
  extreme,
  homeDatabase,
  isnMax,
  partitions,
}: PartitionedFile): object {
  return {
    ...{ db: database, file, field: field || null, extreme, home: homeDatabase, isnMax },
    partitions: partitions.map(({ id, database: db, file, high = null, access, critical, problem }) => ({
      id,
      db,
      file,
      high,
      access: accesses[access],
      critical,
      problem: problem || null,
    })),
  };
}

function printPartitions(files: PartitionedFile[]): void {
  printTable(
    ["FILE", "FIELD", "ID", "UP TO", "PARTITION", "ACCESS", "CRITICAL", "PROBLEM"],
    files.flatMap(({ database, file, field, partitions }) =>
      partitions.map((part) => [
        `${database}/${file}`,
        field,
        part.id,
        part.high ?? (field && "*"),
        `${part.database}/${part.file}`,
        accesses[part.access],
        part.critical ? "yes" : "no",
        part.problem,
      ]),
    ),
  );
}
