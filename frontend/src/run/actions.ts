import { api, call, ofRun } from "../api/client";
import type { Run } from "../api/types";
import { ask } from "../ui/ask";
import type { Selection } from "../workbench/Selection";
import { runName } from "./status";

export function askToNameRun(run: Run) {
  ask({
    title: `Rename ${runName(run)}`,
    description: `Without a name it is called Run ${run.number}.`,
    field: { label: "Name", value: run.name ?? "", optional: true },
    confirm: "Rename",
    submit(name) {
      const options = { params: ofRun(run.id), body: { name: name || null } };
      return call(api.PATCH("/api/v1/runs/{run_id}", options));
    },
  });
}

export function askToDeleteRun(run: Run, selection: Selection) {
  ask({
    title: `Delete ${runName(run)}?`,
    description: "Links to its steps will no longer work. This cannot be undone.",
    confirm: "Delete",
    danger: true,
    submit() {
      if (selection.current.run === run.id) selection.set({ run: null, step: 0 });
      return call(api.DELETE("/api/v1/runs/{run_id}", { params: ofRun(run.id) }));
    },
  });
}
