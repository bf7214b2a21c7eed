import { api, call, ofProject, ofRun } from "../api/client";
import type { FileInfo, Run } from "../api/types";
import { isScenario } from "../files/kinds";
import { ask } from "../ui/ask";
import { count, formatNumber } from "../ui/format";
import { toast } from "../ui/toast";
import { showPanel } from "../workbench/layout";
import type { Workbench } from "../workbench/Workbench";

const folderOf = (path: string) => path.slice(0, path.lastIndexOf("/") + 1);

function createFile({ projectId }: Workbench, path: string, text: string) {
  const options = { params: ofProject(projectId), body: { path, text } };
  return call(api.POST("/api/v1/projects/{project_id}/files", options));
}

export function playScenarios({ scenarios }: Workbench, files: Pick<FileInfo, "id">[]) {
  showPanel("Scenarios", "dock");
  return scenarios.play(files);
}

export function askToSaveRun(workbench: Workbench, run: Run) {
  const selected = workbench.selection.current.step;
  const step = selected < run.step ? selected : undefined;
  const extent = step === undefined ? "" : ` It ends at the selected step, ${formatNumber(step)}.`;
  const fails = step === undefined && run.ending?.failed && run.ending.end !== "deadlock";
  const test = fails ? "it fails until the model is mended" : "what each step changes is checked";
  const paths = workbench.connection.files.map(({ path }) => path).filter(isScenario);
  const own = `${folderOf(run.path)}scenarios/`;
  // Where the project keeps its scenarios, if that is one place.
  const [only, other] = new Set(paths.map(folderOf));
  const folder = only !== undefined && other === undefined ? only : own;
  ask({
    title: "Save this run as a scenario",
    description: `Its inputs and choices are pinned, and ${test}.${extent}`,
    field: { label: "Path", value: `${folder}run_${run.number}.avalla` },
    confirm: "Save",
    async submit(name) {
      const path = isScenario(name) ? name : `${name}.avalla`;
      const options = { params: ofRun(run.id), body: { path, step } };
      const { text } = await call(api.POST("/api/v1/runs/{run_id}/scenario", options));
      const file = await createFile(workbench, path, text);
      workbench.editors.openOnArrival(file.id);
    },
  });
}

export function askToGenerate(workbench: Workbench, model: FileInfo) {
  const { connection, projectId } = workbench;
  ask({
    title: `Generate scenarios for ${model.path}`,
    description:
      "Lipari makes random runs, and keeps a few that between them cover every branch reached.",
    field: { label: "Folder", value: `${folderOf(model.path)}generated` },
    confirm: "Generate",
    async submit(typed) {
      const folder = typed.replace(/\/+$/, "");
      await connection.whenSaved();
      const params = { path: { project_id: projectId, file_id: model.id } };
      const route = "/api/v1/projects/{project_id}/files/{file_id}/scenarios";
      const made = await call(api.POST(route, { params, body: { folder } }));
      const wanted = made.scenarios.map(({ name, text }) => ({
        path: `${folder}/${name}.avalla`,
        text,
      }));
      const taken = wanted.find(({ path }) => connection.fileAt(path));
      if (taken) throw new Error(`\`${taken.path}\` is there already. Choose another folder.`);
      const files = [];
      for (const { path, text } of wanted) files.push(await createFile(workbench, path, text));
      toast(`Made ${count(files.length, "scenario")} from ${count(made.runs, "random run")}.`);
      for (const fault of made.faults) toast(`A random run failed: ${fault}`);
      void playScenarios(workbench, files);
    },
  });
}
