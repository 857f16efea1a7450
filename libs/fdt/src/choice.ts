import { InputError, quoteInput } from "@inverta/encoding";

/** Which definition to take where a text holds several. */
export interface Choice {
  readonly file?: number | undefined;
  /** `LIBRARY.NAME` tells apart DDMs of one name. */
  readonly name?: string | undefined;
  /** Refuses a name that none has, which is otherwise only a hint. */
  readonly requiresName?: boolean | undefined;
}

export interface Candidate {
  /** Empty if unknown. */
  readonly name: string;
  /** 0 if unknown. */
  readonly file: number;
  readonly library?: string;
}

const listedMax = 40;

function fullName({ library, name }: Candidate): string {
  return library ? `${library}.${name}` : name;
}

function listOf(candidates: readonly Candidate[]): string {
  const list = candidates.slice(0, listedMax).map((candidate) => {
    const { name, file } = candidate;
    const isShared = candidates.some((other) => other !== candidate && other.name === name);
    const label = name === "" ? "unnamed" : quoteInput(isShared ? fullName(candidate) : name);
    return file === 0 ? label : `${label} (file ${file})`;
  });
  return [...list, ...(candidates.length > listedMax ? ["…"] : [])].join(", ");
}

/** The name comes first, then the file number. `noun` is what they are, in the singular. */
export function choose<Found extends Candidate>(all: readonly Found[], choice: Choice, noun: string): Found {
  const name = choice.name?.toUpperCase();
  const named = all.filter((found) =>
    [found.name, fullName(found)].some((own) => own.toUpperCase() === name),
  );
  if (choice.requiresName && name !== undefined && named.length === 0)
    throw new InputError(`no ${noun} is named ${quoteInput(name)}; there is ${listOf(all)}`);
  const numbered = (named.length > 0 ? named : all).filter(({ file }) => file === choice.file);
  const [chosen] = [all, named, numbered].find((candidates) => candidates.length === 1) ?? [];
  if (chosen) return chosen;
  if (numbered.length > 0) {
    throw new InputError(
      `there are ${numbered.length} ${noun}s for file ${choice.file}; choose one by its name, as PATH#NAME: ${listOf(numbered)}`,
    );
  }
  const left = named.length > 0 ? named : all;
  const none = choice.file === undefined ? "" : `, and none for file ${choice.file}`;
  throw new InputError(
    `there are ${left.length} ${noun}s${none}; choose one by its file number, or by its name as PATH#NAME: ${listOf(left)}`,
  );
}
