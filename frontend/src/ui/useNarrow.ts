import { useSyncExternalStore } from "react";

function narrowerThan(pixels: number) {
  const query = window.matchMedia(`(max-width: ${pixels - 1}px)`);
  function subscribe(onChange: () => void) {
    query.addEventListener("change", onChange);
    return () => query.removeEventListener("change", onChange);
  }
  return () => useSyncExternalStore(subscribe, () => query.matches);
}

// The style sheets use the same two widths.

/** Whether the window is as narrow as a phone's. */
export const useNarrow = narrowerThan(760);

/** Whether it is too narrow for three columns, as a tablet's is. */
export const useCompact = narrowerThan(980);
