import { Download, FolderOpen, GitCompareArrows } from "lucide-react";
import type { Run } from "../api/types";
import { MenuItem } from "../ui/Menu";
import { toastFailure } from "../ui/toast";
import { useSelection, useWorkbench } from "../workbench/context";
import { EXPORTS, exportRun, openRecords } from "./records";

/** For a run's menu. */
export function RunActions({ run }: { run: Run }) {
  const { debug } = useWorkbench();
  const isAnother = useSelection((selected) => selected.run !== null && selected.run !== run.id);
  const compare = () => debug.comparer.withRun(run).catch(toastFailure);
  return (
    <>
      {isAnother && (
        <MenuItem icon={GitCompareArrows} onSelect={compare}>
          Compare with the open run
        </MenuItem>
      )}
      {EXPORTS.map(({ format, label }) => (
        <MenuItem key={format} icon={Download} onSelect={() => exportRun(run, format)}>
          Export as {label}
        </MenuItem>
      ))}
    </>
  );
}

export function OpenRecord() {
  const workbench = useWorkbench();
  const open = () => openRecords(workbench).catch(toastFailure);
  return (
    <button type="button" className="quiet-button" onClick={open}>
      <FolderOpen aria-hidden /> Open a record
    </button>
  );
}
