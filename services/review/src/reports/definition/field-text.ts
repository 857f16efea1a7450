import { create } from "@bufbuild/protobuf";
import { type ReportField, ReportFieldSchema } from "@inverta/api/review/v1/report_definition";
import { InputError, quoteInput } from "@inverta/encoding";
import { choose, FUNCTIONS, within } from "./names.ts";

const WORDS = [...FUNCTIONS, "KEY", "ROUND", "COST"] as const;

function parseField(text: string): ReportField {
  const [name = "", ...parts] = text.split(":");
  const field = create(ReportFieldSchema, { name: name.replace(/^\*/, ""), disabled: name.startsWith("*") });
  for (const part of parts) {
    const [given = "", ...amounts] = part.split("=");
    const word = choose("function", given, WORDS);
    const amount = amounts.join("=");
    if (word === "ROUND" || word === "COST") {
      if (!/^(\d+\.?\d*|\.\d+)(e-?\d+)?$/.test(amount)) {
        throw new InputError(`${word} needs a number, as in ${word}=0.05, and not ${quoteInput(amount)}`);
      }
      field[word === "ROUND" ? "round" : "price"] = Number(amount);
    } else if (amounts.length > 0) throw new InputError(`${word} takes no number`);
    else if (word === "KEY") field.key = true;
    else field.functions.push(word);
  }
  return field;
}

/** Reads the short form, as in "FILE *CMD DURATION:ROUND=0.05 ADADURA:SUM:P99 IOS:COST=0.002". */
export function parseFields(text: string): ReportField[] {
  return text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word, index) => within(`field ${index + 1}`, () => parseField(word)));
}

export function formatFields(fields: readonly ReportField[]): string {
  return fields
    .map(({ name, disabled, key, functions, round, price }) =>
      [
        disabled ? `*${name}` : name,
        ...(key ? ["KEY"] : []),
        ...(round === undefined ? [] : [`ROUND=${round}`]),
        ...functions,
        ...(price === undefined ? [] : [`COST=${price}`]),
      ].join(":"),
    )
    .join(" ");
}
