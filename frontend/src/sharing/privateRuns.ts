import { api, call, ofRun } from "../api/client";
import type { Run, RunCommand } from "../api/types";
import { runName } from "../run/status";
import { toast, toastFailure } from "../ui/toast";
import type { Workbench } from "../workbench/Workbench";
import { mayDrive } from "./roles";

/** Lets someone who may not move a run go on from its last step, in a copy of their own. */
export function goOnInPrivate(workbench: Workbench) {
  const { runner, selection } = workbench;
  let isCopying = false;

  async function copyAndObey(run: Run, command: RunCommand) {
    const copy = await call(api.POST("/api/v1/runs/{run_id}/copy", { params: ofRun(run.id) }));
    if (selection.current.run !== run.id) return;
    runner.select(copy);
    toast(`You go on in your own copy of ${runName(run)}, which only you see.`);
    if (command.type === "answer") runner.answer(command.text);
    else await (command.type === "play" ? runner.play() : runner.step());
  }

  runner.divert = (command) => {
    const { run } = runner.store.getState();
    if (!run || command.type === "pause" || runner.control || mayDrive(workbench, run))
      return false;
    if (isCopying) return true;
    isCopying = true;
    runner.store.setState({ intent: null });
    copyAndObey(run, command)
      .catch(toastFailure)
      .finally(() => {
        isCopying = false;
      });
    return true;
  };
}
