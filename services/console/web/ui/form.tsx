import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { messageOf, queries } from "../api/reading.ts";
import { sentence } from "./format.ts";
import { announce } from "./notices.tsx";

/** What a form's fields hold, by their names. */
export class Values {
  readonly #data: FormData;

  constructor(form: HTMLFormElement) {
    this.#data = new FormData(form);
  }

  /** With its blanks. */
  exact(name: string): string {
    return String(this.#data.get(name) ?? "");
  }

  text(name: string): string {
    return this.exact(name).trim();
  }

  /** 0 for an empty field. */
  number(name: string): number {
    return Number(this.text(name));
  }

  /** Of a list whose values are an enum's. */
  choice<Choice extends number>(name: string): Choice {
    return this.number(name) as Choice;
  }

  flag(name: string): boolean {
    return this.#data.has(name);
  }

  /** Of several fields of one name, or of one with commas or blanks between its items. */
  list(name: string): string[] {
    return this.#data
      .getAll(name)
      .flatMap((value) => String(value).split(/[\s,]+/))
      .filter(Boolean);
  }

  numbers(name: string): number[] {
    const wrong = this.list(name).find((item) => !/^\d{1,9}$/.test(item));
    if (wrong !== undefined) throw new Error(`"${wrong}" is not a whole number`);
    return this.list(name).map(Number);
  }

  file(name: string): File {
    return this.#data.get(name) as File;
  }
}

/** Text that it returns is announced. Every view is then read again. */
export async function perform(work: () => unknown): Promise<void> {
  const outcome = await work();
  if (typeof outcome === "string") announce(outcome);
  void queries.invalidateQueries();
}

interface FormProps {
  submit: string;
  onSubmit(values: Values, form: HTMLFormElement): unknown;
  onChange?(values: Values): void;
  isDangerous?: boolean | undefined;
  /** The button stands beside the fields. */
  isInline?: boolean;
  /** Why it cannot be sent, if it cannot. */
  obstacle?: string | undefined;
  /** Further buttons. */
  buttons?: ReactNode;
  children: ReactNode;
}

export function Form({
  submit,
  onSubmit,
  onChange,
  isDangerous,
  isInline,
  obstacle,
  buttons,
  children,
}: FormProps): ReactNode {
  const { mutate, error, isPending } = useMutation({
    mutationFn: (form: HTMLFormElement) => perform(() => onSubmit(new Values(form), form)),
  });
  return (
    <form
      className={isInline ? "form inline" : "form"}
      autoComplete="off"
      onChange={({ currentTarget }) => onChange?.(new Values(currentTarget))}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        if (!isPending) mutate(event.currentTarget);
      }}
    >
      {children}
      {error && (
        <p className="callout bad" role="alert">
          {sentence(messageOf(error))}
        </p>
      )}
      <div className="actions">
        <button
          type="submit"
          className={isDangerous ? "danger" : "primary"}
          disabled={Boolean(obstacle)}
          title={obstacle}
          aria-busy={isPending}
        >
          {submit}
        </button>
        {buttons}
      </div>
    </form>
  );
}
