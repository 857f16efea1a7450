// Listing files takes the right to operate and a working nucleus. Without either, numbers are typed.
import type { ReactNode } from "react";
import { useFiles } from "../api/files.ts";
import { Check, type Choices, Input, Select, WholeNumber } from "./fields.tsx";

export function useFileChoices(): Choices | undefined {
  return useFiles().data?.files.map(
    ({ definition: { file = 0, name = "" } = {} }) => [file, `${file} ${name}`] as const,
  );
}

/** Gives `file`. */
export function FileField({ initial }: { initial?: number | undefined }): ReactNode {
  const choices = useFileChoices();
  const shared = { name: "file", label: "File", defaultValue: initial || undefined, required: true };
  return choices ? <Select {...shared} choices={choices} /> : <WholeNumber {...shared} min={1} />;
}

/** Gives `files`. */
export function FilesField({
  hint,
  initial = [],
}: {
  hint?: string;
  initial?: readonly number[];
}): ReactNode {
  const choices = useFileChoices();
  if (!choices)
    return (
      <Input
        name="files"
        label="Files"
        defaultValue={initial.join(", ")}
        hint={hint ?? "Numbers, with commas between."}
      />
    );
  return (
    <fieldset className="field">
      <legend>Files</legend>
      <div className="checks">
        {choices.map(([file, text]) => (
          <Check
            key={file}
            name="files"
            value={file}
            label={text}
            defaultChecked={initial.includes(Number(file))}
          />
        ))}
      </div>
      {hint && <small>{hint}</small>}
    </fieldset>
  );
}
