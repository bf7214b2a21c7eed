/** Keys are spelled as in CodeMirror: `Mod-Shift-F5`, where `Mod` is ⌘ on a Mac and Ctrl elsewhere. */

const ON_MAC = /Mac|iPhone|iPad/.test(globalThis.navigator?.platform ?? "");

type KeyPress = Pick<KeyboardEvent, "key" | "ctrlKey" | "metaKey" | "shiftKey" | "altKey"> & {
  code?: string;
};

export function matchesKey(key: string, press: KeyPress, onMac = ON_MAC) {
  const parts = key.split("-");
  const mod = parts.includes("Mod");
  // With ⌥ a Mac types another letter, such as Ï for F.
  const letter = onMac && press.altKey ? /^Key(.)$/.exec(press.code ?? "")?.[1] : undefined;
  return (
    (letter ?? press.key)?.toLowerCase() === parts.at(-1)?.toLowerCase() &&
    press.ctrlKey === (mod && !onMac) &&
    press.metaKey === (mod && onMac) &&
    press.shiftKey === parts.includes("Shift") &&
    press.altKey === parts.includes("Alt")
  );
}

export function spellKey(key: string, onMac = ON_MAC) {
  const names: Record<string, string> = onMac
    ? { Mod: "⌘", Shift: "⇧", Alt: "⌥" }
    : { Mod: "Ctrl" };
  return key
    .split("-")
    .map((part) => names[part] ?? (part.length === 1 ? part.toUpperCase() : part))
    .join(" ");
}
