import { create } from "@bufbuild/protobuf";
import { type ReportField, ReportFieldSchema } from "@inverta/api/review/v1/report_definition";
import { ArrowUp, X } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { Check } from "../../ui/fields.tsx";
import { numbered } from "../records/record-values.tsx";

const FIELDS_MAX = 20;
const functions = ["SUM", "AVG", "MIN", "MAX", "PCT", "RATE", "P50", "P95", "P99"];

export function ReportFields({
  fields,
  onChange,
}: {
  fields: ReportField[];
  onChange(fields: ReportField[]): void;
}): ReactNode {
  const known =
    useRead(["review fields"], (options) => api.review.listFields({}, options)).data?.fields ?? [];
  return (
    <fieldset className="field">
      <legend>Fields</legend>
      <small>Those without a function are keys, and group in this order.</small>
      <datalist id="review-fields">
        {known.map(({ name, description }) => (
          <option key={name} value={name}>
            {description}
          </option>
        ))}
      </datalist>
      <div className="grid-form report-rows">
        {numbered(fields).map(([number, field]) => {
          const place = number - 1;
          const change = (part: Partial<ReportField>): void =>
            onChange(fields.with(place, { ...field, ...part }));
          const found = known.find(({ name, aliases }) => [name, ...aliases].includes(field.name));
          const toggle = (name: string): void =>
            change({
              functions: field.functions.includes(name)
                ? field.functions.filter((each) => each !== name)
                : [...field.functions, name],
            });
          return (
            <Fragment key={number}>
              <input
                aria-label={`Field ${number}`}
                className="fixed"
                list="review-fields"
                required
                value={field.name}
                onChange={({ target }) => change({ name: target.value.toUpperCase() })}
              />
              <fieldset className="checks" aria-label={`Functions of field ${number}`}>
                {(found?.numeric || field.functions.length > 0) &&
                  functions.map((name) => (
                    <Check
                      key={name}
                      label={name}
                      checked={field.functions.includes(name)}
                      onChange={() => toggle(name)}
                    />
                  ))}
              </fieldset>
              <small className="description">{found?.description}</small>
              <button
                type="button"
                className="icon"
                aria-label={`Move field ${number} up`}
                disabled={place === 0}
                onClick={() => onChange(fields.toSpliced(place, 1).toSpliced(place - 1, 0, field))}
              >
                <ArrowUp size={14} />
              </button>
              <button
                type="button"
                className="icon"
                aria-label={`Remove field ${number}`}
                onClick={() => onChange(fields.toSpliced(place, 1))}
              >
                <X size={14} />
              </button>
            </Fragment>
          );
        })}
      </div>
      <div>
        <button
          type="button"
          disabled={fields.length >= FIELDS_MAX}
          onClick={() => onChange([...fields, create(ReportFieldSchema)])}
        >
          Another field
        </button>
      </div>
    </fieldset>
  );
}
