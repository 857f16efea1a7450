import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { messageOf } from "../api/reading.ts";
import { type RightName, useMay } from "../api/rights.ts";
import { Input } from "./fields.tsx";
import { Form, perform, type Values } from "./form.tsx";
import { announce } from "./notices.tsx";

interface ButtonProps {
  label: string;
  /** The right that it takes. */
  needs: RightName;
  file?: number;
  isPrimary?: boolean;
}

export function useLack(needs: RightName, file?: number): string | undefined {
  return useMay(needs, file) ? undefined : `Needs the right to ${needs}`;
}

/** Acts at once. */
export function Command({ label, needs, file, isPrimary, run }: ButtonProps & { run(): unknown }): ReactNode {
  const lack = useLack(needs, file);
  const { mutate, isPending } = useMutation({
    mutationFn: () => perform(run),
    onError: (error) => announce(messageOf(error), "bad"),
  });
  return (
    <button
      type="button"
      className={isPrimary ? "primary" : undefined}
      disabled={Boolean(lack)}
      title={lack}
      aria-busy={isPending}
      onClick={() => isPending || mutate()}
    >
      {label}
    </button>
  );
}

interface DialogProps extends ButtonProps {
  title?: string;
  /** What will happen. */
  lead?: ReactNode;
  /** For what cannot be undone: the name that must be typed. */
  confirm?: string | undefined;
  submit?: string;
  /** `closed` aborts when the user closes the dialog. */
  run(values: Values, closed: AbortSignal): unknown;
  children?: ReactNode;
}

/** Asks first, in a dialog. */
export function Action(props: DialogProps): ReactNode {
  const { label, needs, file, isPrimary, confirm } = props;
  const lack = useLack(needs, file);
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        className={isPrimary ? "primary" : confirm ? "wary" : undefined}
        disabled={Boolean(lack)}
        title={lack}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        {label}
      </button>
      {isOpen && <Dialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function showModal(dialog: HTMLDialogElement | null): void {
  if (dialog && !dialog.open) dialog.showModal();
}

function Dialog({
  label,
  title = label,
  lead,
  confirm,
  submit = label,
  run,
  children,
  onClose,
}: DialogProps & { onClose(): void }): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const headingId = useId();
  const [typed, setTyped] = useState("");
  const [closing] = useState(() => new AbortController());
  useEffect(() => showModal(dialog.current), []);
  const finish = async (values: Values): Promise<unknown> => {
    try {
      const outcome = await run(values, closing.signal);
      dialog.current?.close();
      return outcome;
    } catch (error) {
      // The form that would show it has gone.
      if (closing.signal.aborted || !dialog.current) announce(messageOf(error), "bad");
      throw error;
    }
  };
  const close = (): void => {
    closing.abort();
    onClose();
  };
  return (
    <dialog ref={dialog} aria-labelledby={headingId} onClose={close}>
      <h2 id={headingId}>{title}</h2>
      {lead && <p className="muted">{lead}</p>}
      <Form
        submit={submit}
        onSubmit={finish}
        isDangerous={Boolean(confirm)}
        obstacle={confirm && typed.trim() !== confirm ? "Type the name first" : undefined}
        buttons={
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
        }
      >
        {children}
        {confirm && (
          <Input
            label={`Type ${confirm} to confirm`}
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
          />
        )}
      </Form>
    </dialog>
  );
}
