import { lazy, Suspense } from "react";
import { useCommands } from "../commands/registry";
import { toastFailure } from "../ui/toast";
import { useWorkbench } from "../workbench/context";
import { showPanel } from "../workbench/layout";
import { isBusy, useExplorer } from "./Explorer";

const Graph = lazy(() => import("./GraphPanel"));

export const GraphPanel = () => (
  <Suspense>
    <Graph />
  </Suspense>
);

export const useHasGraph = () => useExplorer(({ drawn }) => Boolean(drawn?.locations.length));

export function ExploreCommands() {
  const { explorer } = useWorkbench();
  const busy = useExplorer(isBusy);
  const hasTrace = useExplorer(({ exploration }) => Boolean(exploration?.result?.traces.length));
  const start = () => {
    showPanel("Explore", "dock");
    return explorer.start();
  };
  useCommands(
    [
      { title: "Explore every state", run: start },
      { title: "Cancel the exploration", disabled: !busy, run: () => explorer.cancel() },
      {
        title: "Open the counterexample",
        disabled: !hasTrace,
        run: () => explorer.open(0).catch(toastFailure),
      },
    ].map((command) => ({ ...command, group: "Explore" })),
  );
  return null;
}
