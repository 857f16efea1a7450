import { type ComponentProps, type ReactNode, useId } from "react";

interface Labelled {
  label: string;
  hint?: ReactNode;
}

type Control = (links: { id: string; "aria-describedby": string | undefined }) => ReactNode;

function Field({ label, hint, children }: Labelled & { children: Control }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Input({ label, hint, ...rest }: Labelled & ComponentProps<"input">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(links) => <input spellCheck={false} {...links} {...rest} />}
    </Field>
  );
}

export function WholeNumber(props: Labelled & ComponentProps<"input">): ReactNode {
  return <Input type="number" min={0} max={4_294_967_295} {...props} />;
}

export function TextArea({ label, hint, ...rest }: Labelled & ComponentProps<"textarea">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(links) => <textarea spellCheck={false} rows={5} {...links} {...rest} />}
    </Field>
  );
}

export type Choices = readonly (readonly [value: string | number, text: string])[];

export function Options({ choices }: { choices: Choices }): ReactNode {
  return choices.map(([value, text]) => (
    <option key={value} value={value}>
      {text}
    </option>
  ));
}

export function Select({
  label,
  hint,
  choices,
  ...rest
}: Labelled & { choices: Choices } & ComponentProps<"select">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(links) => (
        <select {...links} {...rest}>
          <Options choices={choices} />
        </select>
      )}
    </Field>
  );
}

export function Check({ label, ...rest }: { label: string } & ComponentProps<"input">): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...rest} /> {label}
    </label>
  );
}

/** Fields side by side. */
export function Row({ children }: { children: ReactNode }): ReactNode {
  return <div className="row">{children}</div>;
}
