import { useRunner } from "../workbench/context";
import { runName, statusOf } from "./status";

export function RunStatus() {
  const text = useRunner(({ run, isStarting }) => {
    if (isStarting) return "Starting a run…";
    return run && `${runName(run)} · ${run.path} · ${statusOf(run).text}`;
  });
  return text && <span className="muted truncate run-status">{text}</span>;
}
