import { Check, Copy } from "lucide-react";
import { useState } from "react";
import { IconButton } from "../ui/Button";
import { copyText } from "../ui/clipboard";
import { toast } from "../ui/toast";

const COPIED_MS = 2_000;

export function CopyLine({ label, text }: { label: string; text: string }) {
  const [isCopied, setCopied] = useState(false);
  async function copy() {
    if (!(await copyText(text))) {
      return toast("The browser does not let this page copy. Click the line to select it.");
    }
    setCopied(true);
    setTimeout(() => setCopied(false), COPIED_MS);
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
