import { useCommands } from "../commands/registry";
import { isModel, isScenario } from "../files/kinds";
import { useMayEdit } from "../sharing/controls";
import { useOpenFile, useProject, useRunner, useWorkbench } from "../workbench/context";
import { askToGenerate, askToSaveRun, playScenarios } from "./actions";
import { useScenarios } from "./Scenarios";

/** What the palette and the panel's buttons share. */
export function useScenarioActions() {
  const workbench = useWorkbench();
  const { files, main_file } = useProject();
  const open = useOpenFile();
  const run = useRunner((state) => state.run);
  const isPainted = useScenarios((state) => state.isPainted);
  const scenarios = files.filter(({ path }) => isScenario(path));
  const main = files.find(({ id }) => id === main_file);
  const model = [open, main].find((file) => file && isModel(file.path));
  const mayEdit = useMayEdit();
  return {
    playAll: {
      title: "Run all scenarios",
      disabled: scenarios.length === 0,
      run: () => playScenarios(workbench, scenarios),
    },
    playOpen: {
      title: "Run this scenario",
      disabled: !open || !isScenario(open.path),
      run: () => open && playScenarios(workbench, [open]),
    },
    save: {
      title: "Save this run as a scenario…",
      disabled: !run || !mayEdit,
      run: () => run && askToSaveRun(workbench, run),
    },
    generate: {
      title: "Generate scenarios…",
      disabled: !model || !mayEdit,
      run: () => model && askToGenerate(workbench, model),
    },
    paint: {
      title: isPainted ? "Hide coverage" : "Show coverage",
      run: () => workbench.scenarios.store.setState({ isPainted: !isPainted }),
    },
  };
}

export function ScenarioCommands() {
  const commands = Object.values(useScenarioActions());
  useCommands(commands.map((command) => ({ ...command, group: "Scenarios" })));
  return null;
}
