import { Dialog } from "radix-ui";
import { type FormEvent, type ReactNode, useId, useState } from "react";
import { troubleOf } from "../api/client";
import { Button } from "./Button";
import { Prose } from "./Prose";
import { useFocusReturn } from "./useFocusReturn";

export interface FormDialogProps {
  title: string;
  description: string;
  /** Without it, the dialog can only be closed. */
  confirm?: string;
  danger?: boolean;
  /** What it throws is shown in the dialog. */
  onSubmit?: (form: FormData) => unknown;
  onClose: () => void;
  className?: string;
  /** For a form that a stray click beside it must not throw away. */
  staysOpen?: boolean;
  /** Further buttons, at the start of their row. */
  aside?: ReactNode;
  /** A function is given the id of the failure's message, while there is one. */
  children?: ReactNode | ((failureId?: string) => ReactNode);
}

export function FormDialog({ title, description, confirm, children, ...props }: FormDialogProps) {
  const [failure, setFailure] = useState<Error>();
  const [busy, setBusy] = useState(false);
  const failureId = useId();
  const returnFocus = useFocusReturn();

  async function submit(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    if (busy || !confirm) return;
    setBusy(true);
    setFailure(undefined);
    try {
      await props.onSubmit?.(new FormData(event.currentTarget));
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
          className={`dialog ${props.className ?? ""}`}
          onCloseAutoFocus={returnFocus}
          onInteractOutside={(event) => props.staysOpen && event.preventDefault()}
        >
          <form className="dialog-form" onSubmit={submit} onChange={() => setFailure(undefined)}>
            <Dialog.Title>{title}</Dialog.Title>
            <Dialog.Description className="muted">
              <Prose text={description} />
            </Dialog.Description>
            {typeof children === "function" ? children(failure && failureId) : children}
            <div className="dialog-end">
              {failure && <Failure id={failureId} failure={failure} />}
              <div className="dialog-buttons">
                {props.aside}
                <span className="spacer" />
                <Button onClick={props.onClose}>{confirm ? "Cancel" : "Close"}</Button>
                {confirm && (
                  <Button
                    type="submit"
                    tone={props.danger ? "danger" : "primary"}
                    aria-disabled={busy}
                  >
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

export function Failure({ id, failure }: { id?: string; failure: Error }) {
  const { problems } = troubleOf(failure);
  const errors = problems.filter(({ severity }) => severity === "error").slice(0, PROBLEMS_SHOWN);
  return (
    <div id={id} className="field-error" role="alert">
      <Prose text={failure.message} />
      {errors.length > 0 && (
        <ul>
          {errors.map(({ place, message }, index) => (
            <li key={index}>
              {place.file}, line {place.line}: <Prose text={message} />
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
