import { Search } from "lucide-react";
import { useEffect } from "react";
import { matchesKey, spellKey } from "./keys";
import { keepMenuShut } from "./menuKey";
import { Palette } from "./Palette";
import { openPalette, runCommandForKey, usePalette } from "./registry";
import "./commands.css";

const PALETTE_KEY = "Mod-k";

function onKeyDown(event: KeyboardEvent) {
  if (!matchesKey(PALETTE_KEY, event)) return runCommandForKey(event);
  event.preventDefault();
  usePalette.setState(({ open }) => ({ open: !open }));
}

/** Listens for every command's key, and shows the palette. */
export function Commands() {
  const { open } = usePalette();
  useEffect(() => {
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    window.addEventListener("keydown", onKeyDown, options);
    keepMenuShut(options);
    return () => listening.abort();
  }, []);
  return open && <Palette />;
}

export function PaletteButton() {
  return (
    <button type="button" className="palette-button" onClick={openPalette}>
      <Search aria-hidden />
      <span className="palette-button-label">Search or run a command</span>
      <kbd className="wide-only">{spellKey(PALETTE_KEY)}</kbd>
    </button>
  );
}
