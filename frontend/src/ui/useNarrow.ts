import { useSyncExternalStore } from "react";

const narrow = window.matchMedia("(max-width: 759px)");

function subscribe(onChange: () => void) {
  narrow.addEventListener("change", onChange);
  return () => narrow.removeEventListener("change", onChange);
}

/** Whether the window is as narrow as a phone's. The style sheets use the same width. */
export const useNarrow = () => useSyncExternalStore(subscribe, () => narrow.matches);
