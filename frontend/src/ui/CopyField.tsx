import { Check, Copy } from "lucide-react";
import { useRef, useState } from "react";
import { Button } from "./Button";
import "./forms.css";

interface CopyFieldProps {
  label: string;
  text: string;
  /** With a label of its own, the button stands alone. */
  action?: string;
}

export function CopyField({ label, text, action }: CopyFieldProps) {
  const input = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState<string>();

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A page without TLS has no clipboard API. At worst the text is left selected.
      input.current?.select();
      if (!document.execCommand("copy")) return;
    }
    setCopied(text);
  }

  return (
    <div className="copy-field">
      <input
        ref={input}
        className={action ? "visually-hidden" : "field code"}
        tabIndex={action ? -1 : undefined}
        aria-label={label}
        readOnly
        value={text}
        onFocus={({ target }) => target.select()}
      />
      <Button
        icon={copied === text ? Check : Copy}
        aria-live="polite"
        onClick={copy}
        onBlur={() => setCopied(undefined)}
      >
        {copied === text ? "Copied" : (action ?? "Copy")}
      </Button>
    </div>
  );
}
