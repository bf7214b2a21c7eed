import { type ComponentProps, useState } from "react";
import { create } from "zustand";
import { FormDialog } from "../../ui/FormDialog";
import { useWorkbench } from "../../workbench/context";
import type { Breakpoint, BreakpointKind } from "./Breakpoints";
import { KINDS } from "./breakpointText";

const useEdited = create<{ edited: Breakpoint | null }>(() => ({ edited: null }));

/** It need not exist yet. */
export const editBreakpoint = (edited: Breakpoint) => useEdited.setState({ edited });

const close = () => useEdited.setState({ edited: null });

export function BreakpointDialog() {
  const { edited } = useEdited();
  return edited && <Form old={edited} />;
}

function Field({ label, ...rest }: { label: string } & ComponentProps<"input">) {
  return (
    <label>
      {label}
      <input className="field code" spellCheck={false} autoCapitalize="off" {...rest} />
    </label>
  );
}

function Form({ old }: { old: Breakpoint }) {
  const { breakpoints } = useWorkbench();
  const [kind, setKind] = useState(old.kind);
  const exists = breakpoints.all.includes(old);
  const whole = { type: "number", min: 1, max: 1e9, required: true };

  function submit(form: FormData) {
    const text = (name: string) => String(form.get(name) ?? "").trim();
    const terms = { target: text("target"), condition: text("condition") };
    const numbers = { line: Number(text("line")), hit_count: Number(text("hits")) };
    breakpoints.put({ kind, ...terms, ...numbers, isEnabled: true }, exists ? old : undefined);
    close();
  }

  return (
    <FormDialog
      title={exists ? "Edit the breakpoint" : "Add a breakpoint"}
      description="Run stops there, forwards and backwards. Hits count from where you start it."
      confirm={exists ? "Save" : "Add"}
      onSubmit={submit}
      onClose={close}
    >
      <label>
        Stop when
        <select
          className="field"
          value={kind}
          onChange={({ target }) => setKind(target.value as BreakpointKind)}
        >
          {Object.entries(KINDS).map(([value, { label }]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </label>
      <div className="field-row">
        <Field
          key={kind}
          name="target"
          label={KINDS[kind].field}
          placeholder={KINDS[kind].example}
          defaultValue={KINDS[kind].field === KINDS[old.kind].field ? old.target : ""}
          required={kind !== "request" && kind !== "accept"}
        />
        {kind === "line" && (
          <Field name="line" label="Line" defaultValue={old.line || 1} {...whole} />
        )}
      </div>
      <div className="field-row">
        <Field name="condition" label="Only if" placeholder="Always" defaultValue={old.condition} />
        <Field name="hits" label="At hit" defaultValue={old.hit_count} {...whole} />
      </div>
    </FormDialog>
  );
}
