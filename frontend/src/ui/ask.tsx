import { Dialog } from "radix-ui";
import { type FormEvent, useId, useState } from "react";
import { create } from "zustand";
import { Button } from "./Button";
import { Prose } from "./Prose";
import { useFocusReturn } from "./useFocusReturn";

interface Question {
  title: string;
  description: string;
  /** Without a field, the dialog only asks for consent. */
  field?: { label: string; value: string; optional?: boolean };
  confirm: string;
  danger?: boolean;
  /** What it throws is shown in the dialog, which stays open. */
  submit: (value: string) => unknown;
}

const useQuestion = create<{ question: Question | null }>(() => ({ question: null }));

export function ask(question: Question) {
  useQuestion.setState({ question });
}

const close = () => useQuestion.setState({ question: null });

export function AskDialog() {
  const { question } = useQuestion();
  return question && <QuestionDialog question={question} />;
}

function QuestionDialog({ question }: { question: Question }) {
  const [value, setValue] = useState(question.field?.value ?? "");
  const [error, setError] = useState<string>();
  const [busy, setBusy] = useState(false);
  const errorId = useId();
  const returnFocus = useFocusReturn();

  async function submit(event: FormEvent) {
    event.preventDefault();
    if (busy) return;
    setBusy(true);
    try {
      await question.submit(value.trim());
      close();
    } catch (failure) {
      setError((failure as Error).message);
      setBusy(false);
    }
  }

  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className="dialog" onCloseAutoFocus={returnFocus}>
          <form className="dialog-form" onSubmit={submit}>
            <Dialog.Title>{question.title}</Dialog.Title>
            <Dialog.Description className="muted">
              <Prose text={question.description} />
            </Dialog.Description>
            {question.field && (
              <label>
                {question.field.label}
                <input
                  className="field"
                  value={value}
                  required={!question.field.optional}
                  spellCheck={false}
                  autoCapitalize="off"
                  aria-invalid={error !== undefined}
                  aria-describedby={error && errorId}
                  onChange={(event) => {
                    setValue(event.target.value);
                    setError(undefined);
                  }}
                />
              </label>
            )}
            {error && (
              <p id={errorId} className="field-error" role="alert">
                <Prose text={error} />
              </p>
            )}
            <div className="dialog-buttons">
              <Button onClick={close}>Cancel</Button>
              <Button
                type="submit"
                tone={question.danger ? "danger" : "primary"}
                aria-disabled={busy}
              >
                {question.confirm}
              </Button>
            </div>
          </form>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
