import { type ComponentProps, type FormEvent, type ReactNode, useId, useState } from "react";
import "./forms.css";

/** The text of the form's field with this name. */
export type Values = (name: string) => string;

interface FormProps {
  label: string;
  className?: string;
  /** What it throws is shown in the form. */
  submit: (value: Values, form: HTMLFormElement) => unknown;
  children: ReactNode;
}

export function Form({ label, className = "", submit, children }: FormProps) {
  const [error, setError] = useState<string>();
  const [busy, setBusy] = useState(false);

  async function send(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    if (busy) return;
    const form = event.currentTarget;
    const data = new FormData(form);
    setError(undefined);
    setBusy(true);
    try {
      await submit((name) => String(data.get(name) ?? ""), form);
    } catch (failure) {
      setError((failure as Error).message);
    }
    setBusy(false);
  }

  return (
    <form
      className={`form ${className}`}
      aria-label={label}
      aria-busy={busy}
      onSubmit={send}
      onInput={() => setError(undefined)}
    >
      {children}
      {error && (
        <p className="field-error" role="alert">
          {error}
        </p>
      )}
    </form>
  );
}

interface FieldProps extends ComponentProps<"input"> {
  label: string;
  hint?: string;
}

export function Field({ label, hint, ...input }: FieldProps) {
  const id = useId();
  return (
    <div className="form-field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        className="field"
        required
        spellCheck={false}
        autoComplete="off"
        aria-describedby={hint && `${id}-hint`}
        {...input}
      />
      {hint && (
        <p id={`${id}-hint`} className="form-hint">
          {hint}
        </p>
      )}
    </div>
  );
}

interface SelectProps extends ComponentProps<"select"> {
  label: string;
  /** Pairs of a value and its label. */
  options: [string, string][];
}

export function Select({ label, options, ...select }: SelectProps) {
  return (
    <select className="field" aria-label={label} {...select}>
      {options.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}
