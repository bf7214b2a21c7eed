import { type ComponentType, lazy, Suspense } from "react";
import { useDiagrams } from "./Diagrams";

/** React Flow and the layout are fetched only once a diagram is on the screen. */
function deferred(name: keyof typeof import("./views")) {
  const View = lazy<ComponentType>(async () => ({ default: (await import("./views"))[name] }));
  return () => (
    <Suspense>
      <View />
    </Suspense>
  );
}

export const DiagramPanel = deferred("DiagramPanel");
export const DiagramChooser = deferred("DiagramChooser");
export const SequencePanel = deferred("SequencePanel");

export const useHasModules = () =>
  useDiagrams(({ choices }) => choices.some(({ kind }) => kind === "modules"));
