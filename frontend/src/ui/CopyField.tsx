import { Check, Copy } from "lucide-react";
import { useRef, useState } from "react";
import { Button } from "./Button";
import { copyText } from "./clipboard";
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
    if (await copyText(text)) setCopied(text);
    else input.current?.select();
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
