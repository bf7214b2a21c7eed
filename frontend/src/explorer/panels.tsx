import { useCommands } from "../commands/registry";
import { useHasTimeline } from "../timeline/panels";
import { toastFailure } from "../ui/toast";
import { useWorkbench } from "../workbench/context";
import { deferred } from "../workbench/deferred";
import { showPanel } from "../workbench/layout";
import { isBusy, useExplorer } from "./Explorer";
import "./explorer.css";

export const ExplorePanel = deferred(() => import("./ExplorePanel"), "ExplorePanel");
export const GraphPanel = deferred(() => import("./GraphPanel"), "default");

export const useHasGraph = () => useExplorer(({ drawn }) => Boolean(drawn?.locations.length));

export function ExploreCommands() {
  const { explorer } = useWorkbench();
  const busy = useExplorer(isBusy);
  const hasTrace = useExplorer(({ exploration }) => Boolean(exploration?.result?.traces.length));
  const isTimed = useHasTimeline();
  const start = (analyses: boolean) => {
    showPanel("Explore", "dock");
    return explorer.start({ analyses });
  };
  useCommands(
    [
      { title: "Explore every state", run: () => start(false) },
      { title: "Analyze rules, times and peaks", disabled: !isTimed, run: () => start(true) },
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
