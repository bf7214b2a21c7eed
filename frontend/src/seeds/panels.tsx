import { useCommands } from "../commands/registry";
import { useWorkbench } from "../workbench/context";
import { deferred } from "../workbench/deferred";
import { showPanel } from "../workbench/layout";
import { useSeeds } from "./Seeds";

export const SeedsPanel = deferred(() => import("./SeedsPanel"), "SeedsPanel");

export function SeedCommands() {
  const { seeds } = useWorkbench();
  const isBusy = useSeeds((state) => state.isBusy);
  const start = () => {
    showPanel("Seeds", "dock");
    return seeds.start();
  };
  useCommands([
    { title: "Try many seeds", group: "Run", run: start },
    { title: "Cancel trying seeds", group: "Run", disabled: !isBusy, run: () => seeds.cancel() },
  ]);
  return null;
}
