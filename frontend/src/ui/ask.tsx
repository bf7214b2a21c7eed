import { create } from "zustand";
import { FormDialog } from "./FormDialog";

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
  if (!question) return null;
  const { field, submit, ...wording } = question;
  return (
    <FormDialog
      {...wording}
      onClose={close}
      onSubmit={async (form) => {
        await submit(String(form.get("answer") ?? "").trim());
        close();
      }}
    >
      {(failureId) =>
        field && (
          <label>
            {field.label}
            <input
              className="field"
              name="answer"
              defaultValue={field.value}
              required={!field.optional}
              spellCheck={false}
              autoCapitalize="off"
              autoComplete="off"
              aria-invalid={failureId !== undefined}
              aria-describedby={failureId}
            />
          </label>
        )
      }
    </FormDialog>
  );
}
