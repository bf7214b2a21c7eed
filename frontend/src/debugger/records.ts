import { api, call, ofProject } from "../api/client";
import type { Run } from "../api/types";
import { downloadFrom } from "../files/download";
import { pick } from "../importing/uploads";
import type { Workbench } from "../workbench/Workbench";

export const EXPORTS = [
  { format: "record", label: "a record file" },
  { format: "json", label: "JSON" },
  { format: "csv", label: "CSV" },
  { format: "itf", label: "ITF" },
];

export function exportRun({ id }: Run, format: string) {
  downloadFrom(`/api/v1/runs/${id}/export?format=${format}`);
}

export async function openRecords({ projectId, runner, editors }: Workbench) {
  for (const { file } of await pick("files")) {
    const form = new FormData();
    form.append("file", file);
    const options = {
      params: ofProject(projectId),
      body: { file: "" },
      bodySerializer: () => form,
    };
    const run = await call(api.POST("/api/v1/projects/{project_id}/records", options));
    runner.select(run);
    if (run.is_outdated) editors.showFrozen(run.path);
    else editors.show(run.path);
  }
}
