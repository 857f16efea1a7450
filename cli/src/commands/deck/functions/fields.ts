// Functions that change an FDT.
import { InputError } from "@inverta/encoding";
import { type FieldDefinition, formatFdt, parseFdt } from "@inverta/fdt";
import {
  type FileFacts,
  type FunctionRule,
  type FunctionRules,
  option,
  type Translation,
} from "../translation.ts";

/** How a card's value becomes a line of an open-systems FDT, which the commands take. */
const forms: Record<string, [pattern: RegExp, replacement: string, example: string]> = {
  FNDEF: [/^\d+,\w\w(,.+)?$/, "$&", "01,AA,8,A"],
  FIELD: [/^\w\w(,(UQ|XI))*$/i, "$&", "AA,UQ"],
  SUBDE: [/^\w\w[^=]*=\w\w\(.+\)$/, "$&", "S1=AA(1,4)"],
  SUPDE: [/^\w\w[^=]*=\w\w\(.+\)$/, "$&", "S1=AA(1,4),AB(1,2)"],
  SUBFN: [/^(\w\w)=(.+\))$/, "$1=SUBFN($2)", "S1=AA(1,4)"],
  SUPFN: [/^(\w\w)=(.+\))$/, "$1=SUPFN($2)", "S1=AA(1,4),AB(1,2)"],
  PHONDE: [/^(\w\w)\((\w\w)\)$/, "$1=PHON($2)", "PH(AA)"],
  COLDE: [/^\d+,([^=]+)=(\w\w)$/, "$1=COLLATING($2)", "1,CO=AA"],
  HYPDE: [/^(\d+),([^=]+)=(.+)$/, "$2=HYPER($1,$3)", "1,HY,8,A=AA,AB"],
};

function definitions(given: Translation, ...keywords: string[]): string[] {
  const lines = given.all(...keywords).map(({ keyword, value = "", line }) => {
    const [pattern, replacement, example] = forms[keyword] ?? [/^$/, "", ""];
    const text = value.replaceAll(" ", "");
    if (!pattern.test(text)) throw new InputError(`${keyword} takes a value such as '${example}'`, { line });
    if (keyword === "COLDE") given.notes.push("Unicode's default order takes the place of COLDE's exit");
    if (keyword === "FNDEF" && text.split(",").length > 3) fieldOf(text, line);
    return text.replace(pattern, replacement);
  });
  return lines.length > 0 ? lines : given.missing(keywords.join(" or "));
}

/** An elementary field, judged apart from its group. */
function fieldOf(definition: string, line?: number): FieldDefinition | undefined {
  try {
    return parseFdt(definition.replace(/^\d+/, "1")).fields[0];
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { line, field: error.field }) : error;
  }
}

export function fieldIn(
  files: readonly FileFacts[],
  number: number | undefined,
  name: string,
): FieldDefinition {
  const fdt = files.find(({ file }) => file === number)?.fdt;
  if (fdt === undefined) throw new Error(`there is no file ${number}`);
  const field = parseFdt(fdt).fields.find((candidate) => candidate.name === name);
  if (!field) throw new Error(`file ${number} has no field ${name}`);
  return field;
}

function optionsOf(field: FieldDefinition): string[] {
  const line = formatFdt({ fields: [{ ...field, level: 1 }], derived: [] });
  return (line.split(";")[0] ?? "").replace(/\s/g, "").split(",").slice(4);
}

/** FNDEF gives the whole new definition, and `change-field` takes the differences. */
function redefine(given: Translation): void {
  const file = given.number("FILE");
  for (const definition of definitions(given, "FNDEF")) {
    const wanted = fieldOf(definition) ?? given.missing("the field");
    const step = given.runOnFile("file change-field", wanted.name);
    step.later = {
      text: `with the options that make it ${definition}`,
      expand: (files) => {
        const old = fieldIn(files, file, wanted.name);
        if (old.level !== Number.parseInt(definition, 10))
          throw new Error(`the level of ${old.name} cannot change`);
        const [before, after] = [optionsOf(old), optionsOf(wanted)];
        const kind = (text: string): string => text.slice(0, 2);
        // NC takes the place of NU by itself.
        const kept = [...after.map(kind), ...(after.includes("NC") ? ["NU"] : [])];
        const changes = [
          ...option("--length", wanted.length !== old.length && String(wanted.length)),
          ...option("--format", wanted.format !== old.format && wanted.format),
          ...option("--set", after.filter((text) => !before.includes(text)).join()),
          ...option(
            "--drop",
            before
              .map(kind)
              .filter((text) => !kept.includes(text))
              .join(),
          ),
        ];
        return changes.length > 0 ? [[...step.args, ...changes]] : [];
      },
    };
  }
}

function change(given: Translation): void {
  const [name = given.missing("FIELD or FNDEF"), other] = given.fields("FIELD");
  if (other) given.refuse("takes one field", "FIELD");
  const chosen = given.choice("OPTION", "LA", "NOUQ");
  const changes = [
    ...option("--length", given.number("LENGTH")),
    ...option("--format", given.choice("FORMAT", "P")),
    ...option("--set", chosen === "LA" && "LA"),
    ...option("--drop", chosen === "NOUQ" && "UQ"),
  ];
  given.runOnFile(
    "file change-field",
    name,
    changes.length > 0 ? changes : given.missing("LENGTH, FORMAT or OPTION"),
  );
}

function byNames(command: string, keyword: string, asks = false): FunctionRule {
  return {
    takes: `FILE ${keyword}`,
    translate(given) {
      const names = given.fields(keyword);
      given.runOnFile(command, names.length > 0 ? names : given.missing(keyword)).asks = asks;
    },
  };
}

const descriptors = ["FIELD", "SUBDE", "SUPDE", "PHONDE", "COLDE", "HYPDE"];
const invert: FunctionRule = {
  takes: `FILE ${descriptors.join(" ")}`,
  ignores: { CODE: "descriptors are made from what a ciphered file has in clear" },
  refuses: { FNDEF: "name the field with FIELD, and change it with ADADBS CHANGE" },
  translate: (given) => void given.runOnFile("file invert", definitions(given, ...descriptors)),
};

export const fieldFunctions: FunctionRules = {
  "ADADBS NEWFIELD": {
    takes: "FILE FNDEF SUBFN SUPFN",
    translate: (given) =>
      void given.runOnFile("file add-field", definitions(given, "FNDEF", "SUBFN", "SUPFN")),
  },
  "ADADBS CHANGE": {
    takes: "FILE FIELD FNDEF LENGTH FORMAT OPTION",
    translate: (given) => (given.items.some(({ keyword }) => keyword === "FNDEF") ? redefine : change)(given),
  },
  "ADADBS DELFN": byNames("file delete-field", "FIELDLIST"),
  "ADADBS UNDELFN": byNames("file undelete-field", "FIELDLIST"),
  "ADADBS DELDE": byNames("file delete-descriptor", "DESCRIPTOR"),
  "ADADBS UNDELDE": byNames("file undelete-descriptor", "DESCRIPTOR"),
  "ADADBS RELEASE": byNames("file release", "DESCRIPTOR", true),
  "ADADBS ONLINVERT": invert,
  "ADAINV INVERT": invert,
  "ADAINV COUPLE": {
    takes: "FILES DESCRIPTOR",
    translate(given) {
      const [file, other] = given.pair("FILES");
      const names = given.fields("DESCRIPTOR");
      if (names.length !== 2) given.refuse("needs a descriptor of each file", "DESCRIPTOR");
      given.run("file couple", "--file", file, `${names[0]}=${other}/${names[1]}`);
    },
  },
};
