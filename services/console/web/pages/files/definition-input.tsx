import { type DragEvent, type ReactNode, useState } from "react";
import { TextArea } from "../../ui/fields.tsx";
import { bytes } from "../../ui/format.ts";
import { announce } from "../../ui/notices.tsx";

const FILE_BYTES_MAX = 4_000_000;

interface DefinitionInputProps {
  label: string;
  placeholder: string;
  /** It gets a file's own bytes, since only the service can tell EBCDIC or UTF-16 from text. */
  onChange(content: Uint8Array): void;
}

/** A definition that is typed, pasted, dropped or chosen. */
export function DefinitionInput({ label, placeholder, onChange }: DefinitionInputProps): ReactNode {
  const [text, setText] = useState("");
  const [source, setSource] = useState("");
  const take = async (file: File | undefined): Promise<void> => {
    if (!file) return;
    if (file.size > FILE_BYTES_MAX)
      return announce(`${file.name} has over ${bytes(FILE_BYTES_MAX)}; use "inverta file define"`, "bad");
    const content = new Uint8Array(await file.arrayBuffer());
    const decoded = new TextDecoder().decode(content);
    const isText = !decoded.includes("\ufffd") && !decoded.includes("\0");
    setText(isText ? decoded : "");
    setSource(isText ? file.name : `${file.name}, which is not UTF-8 and is not shown here`);
    onChange(content);
  };
  const drop = (event: DragEvent): void => {
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    void take(event.dataTransfer.files[0]);
  };
  return (
    <div className="stack">
      <TextArea
        label={label}
        rows={9}
        placeholder={placeholder}
        value={text}
        onDrop={drop}
        onDragOver={(event) => event.preventDefault()}
        onChange={({ target }) => {
          setText(target.value);
          setSource("");
          onChange(new TextEncoder().encode(target.value.trim() ? target.value : ""));
        }}
      />
      <div className="actions">
        <label className="button">
          Choose {label} file
          <input type="file" className="unseen" onChange={({ target }) => take(target.files?.[0])} />
        </label>
        <small>{source || "or drop one on the box"}</small>
      </div>
    </div>
  );
}
