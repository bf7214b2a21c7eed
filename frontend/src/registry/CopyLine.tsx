import { Check, Copy } from "lucide-react";
import { useState } from "react";
import { IconButton } from "../ui/Button";
import { toast } from "../ui/toast";

const COPIED_MS = 2_000;

export function CopyLine({ label, text }: { label: string; text: string }) {
  const [isCopied, setCopied] = useState(false);
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), COPIED_MS);
    } catch {
      toast("The browser does not let this page copy. Click the line to select it.");
    }
  }
  return (
    <div className="copy-line">
      <code>{text}</code>
      <IconButton
        label={isCopied ? "Copied" : label}
        icon={isCopied ? Check : Copy}
        onClick={copy}
      />
    </div>
  );
}
