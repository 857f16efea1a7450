// What a record must pass before a generation takes it. Here a loaded record becomes its stored image.
import type { FileParameters } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import type { Completion, HyperExits, RecordCipher } from "@inverta/record";
import type { NewRecord } from "@inverta/store";
import { type Duplicates, type StoredForm, storedForm } from "@inverta/store/moving";
import type { InputRecord, NamedLayout } from "../formats/contract.ts";
import type { Intake } from "../formats/intake.ts";
import { faultOf } from "../formats/response-fault.ts";
import type { IsnGiver } from "./isn-giver.ts";

export interface AdmissionRules extends NamedLayout {
  readonly file: number;
  readonly parameters: Pick<FileParameters, "recordBytesMax">;
  readonly exits: HyperExits;
  readonly cipher?: RecordCipher | undefined;
  readonly newIsns: boolean;
  readonly needsIsns: boolean;
}

export class Admission {
  count = 0;
  readonly #rules: AdmissionRules;
  readonly #intake: Intake;
  readonly #isns: IsnGiver;
  /** A load keeps the system fields that it is given. */
  readonly #completion: Completion;
  readonly #hasUniqueValues: boolean;

  constructor(rules: AdmissionRules, intake: Intake, isns: IsnGiver) {
    this.#rules = rules;
    this.#intake = intake;
    this.#isns = isns;
    this.#completion = {
      file: rules.file,
      before: undefined,
      system: undefined,
      valuesMax: 1,
      exits: rules.exits,
    };
    this.#hasUniqueValues = rules.layout.descriptors.some(({ unique }) => unique);
  }

  /** No batch is empty. */
  async *records(): AsyncGenerator<NewRecord[]> {
    const { newIsns, naming } = this.#rules;
    for await (const batch of this.#intake.records()) {
      const admitted: NewRecord[] = [];
      for (const input of batch) {
        const given = newIsns ? undefined : input.isn;
        if (this.#isns.needsExisting(given)) await this.#isns.learnExisting();
        try {
          admitted.push(this.#admit(input, given));
        } catch (error) {
          this.#intake.reject(input, faultOf(error, naming));
        }
      }
      this.count += admitted.length;
      if (admitted.length > 0) yield admitted;
    }
  }

  /** The values stay out of the messages, which reach logs and traces. */
  get duplicates(): Duplicates {
    const intake = this.#intake;
    return {
      get countMax() {
        return intake.rejectsLeft;
      },
      report: (found) => {
        for (const { descriptor, origin, source, earlier } of found) {
          const other = earlier.origin
            ? intake.nameOf(earlier.origin)
            : `the file's record with ISN ${earlier.isn}`;
          const field = this.#rules.naming.nameOf(descriptor).key;
          const fault = new InputError(`the descriptor is unique, and ${other} has the same value`, {
            field,
          });
          intake.reject({ origin, source }, fault, source);
          this.count--;
        }
      },
    };
  }

  #admit(input: InputRecord, given: number | undefined): NewRecord {
    const { parameters, needsIsns } = this.#rules;
    if (needsIsns && input.isn === undefined) throw new InputError("the record has no ISN", { field: "ISN" });
    const { record, image, chunks } = this.#storedForm(input);
    const { recordBytesMax } = parameters;
    if (recordBytesMax && image.length > recordBytesMax)
      throw new InputError(
        `the compressed record has ${image.length} bytes, and the file allows ${recordBytesMax}`,
      );
    return {
      isn: this.#isns.take(given),
      record,
      origin: input.origin,
      source: this.#hasUniqueValues ? this.#intake.keep(input) : undefined,
      stored: {
        image,
        chunks: chunks && input.chunks ? inTurn(chunks, input.chunks) : (chunks ?? input.chunks),
      },
    };
  }

  #storedForm(input: InputRecord): StoredForm & Pick<NewRecord, "record"> {
    const { layout, cipher } = this.#rules;
    const hasExits = layout.hyperExitNumbers.length > 0;
    const { compressed } = input;
    if (compressed && !hasExits && !cipher) return { record: compressed.indexed, image: compressed.image };
    const record = hasExits ? layout.complete(input.record, this.#completion) : input.record;
    layout.check(record);
    const { image, chunks } = storedForm(layout, cipher?.seal(record) ?? record);
    return { record, image, chunks };
  }
}

async function* inTurn<Item>(...sources: (Iterable<Item> | AsyncIterable<Item>)[]): AsyncGenerator<Item> {
  for (const source of sources) yield* source;
}
