import { toast } from "./toast";

/** Tells whether it has worked. */
export async function copyText(text: string) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page without TLS has no clipboard API.
    const supply = (event: ClipboardEvent) => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
      event.stopPropagation();
    };
    addEventListener("copy", supply, true);
    const isCopied = document.execCommand("copy");
    removeEventListener("copy", supply, true);
    return isCopied;
  }
}

/** `target` is such as `this step`. */
export async function copyLink(link: string, target: string) {
  const isCopied = await copyText(link);
  toast(`The link to ${target} is ${isCopied ? "copied." : `\`${link}\``}`);
}
