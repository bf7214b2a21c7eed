import { useCompact, useNarrow } from "../ui/useNarrow";
import { useProject } from "./context";
import type { Pane } from "./layout";

/** Which panes there is room for. Without a sidebar it is a drawer, and the dock takes any panel. */
export function usePanes(): Record<Pane, boolean> {
  const isLesson = Boolean(useProject().lesson);
  const [narrow, compact] = [useNarrow(), useCompact()];
  // Two columns hold the editor and whichever matters more: the lesson, or the run.
  return {
    sidebar: !narrow && (isLesson || !compact),
    inspector: !narrow && !(isLesson && compact),
    dock: true,
  };
}
