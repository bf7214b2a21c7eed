import { Dialog } from "radix-ui";
import { type FormEvent, type ReactNode, useState } from "react";
import { ApiFailure } from "../api/client";
import { Button } from "../ui/Button";
import { Prose } from "../ui/Prose";
import { useFocusReturn } from "../ui/useFocusReturn";
import "./parts.css";

interface FormDialogProps {
  title: string;
  description: string;
  /** Without it, the dialog can only be closed. */
  confirm?: string;
  /** What it throws is shown in the dialog. */
  onSubmit?: () => unknown;
  onClose: () => void;
  /** Further buttons, at the start of their row. */
  aside?: ReactNode;
  children: ReactNode;
}

export function FormDialog({ title, description, confirm, ...props }: FormDialogProps) {
  const [failure, setFailure] = useState<Error>();
  const [busy, setBusy] = useState(false);
  const returnFocus = useFocusReturn();

  async function submit(event: FormEvent) {
    event.preventDefault();
    if (busy || !confirm) return;
    setBusy(true);
    setFailure(undefined);
    try {
      await props.onSubmit?.();
    } catch (error) {
      setFailure(error as Error);
    }
    setBusy(false);
  }

  return (
    <Dialog.Root open onOpenChange={props.onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content
          className="dialog module-dialog"
          onCloseAutoFocus={returnFocus}
          // A stray click must not throw away a README that was typed here.
          onInteractOutside={(event) => event.preventDefault()}
        >
          <form className="dialog-form" onSubmit={submit} onChange={() => setFailure(undefined)}>
            <Dialog.Title>{title}</Dialog.Title>
            <Dialog.Description className="muted">
              <Prose text={description} />
            </Dialog.Description>
            {props.children}
            <div className="module-dialog-end">
              {failure && <Failure failure={failure} />}
              <div className="dialog-buttons">
                {props.aside}
                <span className="spacer" />
                <Button onClick={props.onClose}>{confirm ? "Cancel" : "Close"}</Button>
                {confirm && (
                  <Button type="submit" tone="primary" aria-disabled={busy}>
                    {confirm}
                  </Button>
                )}
              </div>
            </div>
          </form>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

const PROBLEMS_SHOWN = 5;

export function Failure({ failure }: { failure: Error }) {
  const problems = failure instanceof ApiFailure ? failure.problems : [];
  const errors = problems.filter(({ severity }) => severity === "error").slice(0, PROBLEMS_SHOWN);
  return (
    <div className="field-error" role="alert">
      <Prose text={failure.message} />
      <ul>
        {errors.map(({ place, message }, index) => (
          <li key={index}>
            {place.file}, line {place.line}: <Prose text={message} />
          </li>
        ))}
      </ul>
    </div>
  );
}
