// ADACMP. Its field definitions go to the reader that `--fdt` uses.
import { readSource } from "@inverta/fdt";
import { type FunctionRules, fieldsPath, option, type Translation } from "../translation.ts";
import { cipherCode, order, owners } from "./moving.ts";

const definitionKeywords = ["FNDEF", "SUBDE", "SUPDE", "SUBFN", "SUPFN", "PHONDE", "COLDE", "HYPDE"];
const formKeywords = "FORMAT HEADER LOBVALUES NUMREC TZ DST UACODE UARC UWCODE";

/** The options for uncompressed records. */
function form(given: Translation): string[] {
  if (given.yes("HEADER")) given.refuse("cannot be honoured: records cannot be segmented", "HEADER");
  if (given.yes("LOBVALUES") === false)
    given.refuse("cannot be honoured: large values travel in their records", "LOBVALUES");
  const architecture = given.number("UARC");
  // The other sums mix one family's characters with the other's floats.
  if (architecture !== undefined && ![2, 3, 8, 9].includes(architecture))
    given.refuse("must be 2, 3, 8 or 9: EBCDIC goes with IBM floats, and ASCII with IEEE", "UARC");
  return [
    ...["--format", "mainframe"],
    ...option("--format-buffer", given.texts("FORMAT").join("").replaceAll(" ", "")),
    ...option("--code-page", given.number("UACODE") ?? (architecture && (architecture & 2 ? 37 : 819))),
    ...option("--wide-code-page", given.number("UWCODE")),
    ...option("--byte-order", architecture && (architecture & 1 ? "little" : "big")),
    ...option("--time-zone", given.text("TZ")),
    ...option("--daylight", given.has("DST")),
    ...option("--count", given.number("NUMREC")),
  ];
}

/** Cards of the definitions alone, each on the line that it has in the deck, so that faults name that. */
function fieldsOf(given: Translation): string {
  const lines: string[] = [];
  for (const { line, keyword, value = "" } of given.all(...definitionKeywords))
    lines[line - 1] = `${lines[line - 1] ? `${lines[line - 1]},` : "ADACMP "}${keyword}='${value}'`;
  if (lines.length === 0) given.missing("FNDEF or FDT");
  const text = lines.join("\n");
  readSource(text);
  return text;
}

function compress(given: Translation): void {
  const { path, db } = given.around;
  const file = given.number("FDT");
  if (file) for (const keyword of definitionKeywords) given.ignore(keyword, "FDT names the definition");
  const isFixed = given.choice("RECFM", "F", "FB", "V", "VB")?.startsWith("F");
  if (!isFixed) given.ignore("LRECL", "without RECFM=F or FB, each record has its record word");
  const isExtended = given.has("MUPEX");
  const step = given.runPlain(
    "compress",
    path("input", "the uncompressed records"),
    ["--out", path("output", "the compressed records")],
    file
      ? ["--db", db, "--file", file]
      : ["--fdt", fieldsPath, option("--file-code-page", given.number("FACODE"))],
    form(given),
    option("--record-length", isFixed && (given.number("LRECL") ?? given.missing("LRECL"))),
    option("--count-bytes", given.choice("MUPECOUNT", "1", "2") ?? (isExtended && 2)),
    option("--with-isn", given.has("USERISN")),
  );
  if (!file) step.fields = fieldsOf(given);
}

function decompress(given: Translation): void {
  const { path } = given.around;
  const file = given.number("INFILE");
  const options = [
    ...["--out", path("output", "the decompressed records"), ...form(given)],
    ...option("--with-isn", given.has("ISN")),
    ...option("--truncate", given.has("TRUNCATE")),
  ];
  if (file) given.run("unload", "--file", file, options, order(given)).cipherCode = cipherCode(given);
  else {
    given.ignore("CODE", "unloaded records are not ciphered");
    given.runPlain("decompress", path("input", "the compressed records"), options);
  }
}

export const compressionFunctions: FunctionRules = {
  "ADACMP COMPRESS": {
    takes: `${definitionKeywords.join(" ")} ${formKeywords} FDT FACODE MUPECOUNT MUPEX RECFM LRECL USERISN`,
    ignores: {
      FILE: "the load names the file",
      MAXLOGRECLEN: "physical",
      FUWCODE: "each session states its own encoding",
    },
    refuses: {
      CODE: 'use "inverta file define --ciphered", then "inverta load"',
      MINISN: "give it to ADALOD",
    },
    translate: compress,
  },
  "ADACMP DECOMPRESS": {
    takes: `${formKeywords} CODE INFILE ISN SORTSEQ MU NU TRUNCATE`,
    ignores: { MAXLOGRECLEN: "physical" },
    refuses: owners,
    translate: decompress,
  },
};
