import { api, call, ofProject } from "../api/client";
import type { FileInfo } from "../api/types";
import { asForm, reportSkipped, type Upload } from "../importing/uploads";
import { downloadProject } from "../projects/actions";
import { ask } from "../ui/ask";
import type { Workbench } from "../workbench/Workbench";
import { baseName, download } from "./download";

export async function createFile({ projectId, editors }: Workbench, path: string, text = "") {
  const options = { params: ofProject(projectId), body: { path, text } };
  const file = await call(api.POST("/api/v1/projects/{project_id}/files", options));
  editors.openOnArrival(file.id);
}

export async function moveFile({ projectId }: Workbench, path: string, new_path: string) {
  if (new_path === path) return;
  const options = { params: ofProject(projectId), body: { path, new_path } };
  await call(api.POST("/api/v1/projects/{project_id}/files/move", options));
}

export function askForNewFile(workbench: Workbench, folder = "") {
  ask({
    title: folder ? `New file in ${folder}` : "New file",
    description: "A name such as `queue.lip` or `Lift.casm`. For a folder, write `lib/queue.lip`.",
    field: { label: "Name", value: "" },
    confirm: "Create",
    async submit(name) {
      const named = baseName(name).includes(".") || name.endsWith("/") ? name : `${name}.lip`;
      await createFile(workbench, folder ? `${folder}/${named}` : named);
    },
  });
}

export function askToMove(workbench: Workbench, path: string) {
  ask({
    title: `Rename ${baseName(path)}`,
    description: "To move it, change the folder in its path.",
    field: { label: "Path", value: path },
    confirm: "Rename",
    submit: (newPath) => moveFile(workbench, path, newPath),
  });
}

export function askToDelete({ projectId, connection }: Workbench, path: string) {
  const contents = connection.fileAt(path) ? "" : "Every file in this folder goes with it. ";
  ask({
    title: `Delete ${path}?`,
    description: `${contents}It waits under Deleted files, from where you can restore it.`,
    confirm: "Delete",
    danger: true,
    async submit() {
      const params = { ...ofProject(projectId), query: { path } };
      await call(api.DELETE("/api/v1/projects/{project_id}/files", { params }));
    },
  });
}

export async function addFiles({ projectId, editors }: Workbench, uploads: Upload[]) {
  if (uploads.length === 0) return;
  const options = { params: ofProject(projectId), ...asForm(uploads) };
  const imported = await call(api.POST("/api/v1/projects/{project_id}/files/import", options));
  reportSkipped(imported);
  if (imported.added[0]) editors.openOnArrival(imported.added[0].id);
}

export async function downloadFile({ projectId, connection }: Workbench, file: FileInfo) {
  const shared = connection.store.getState().documents[file.id];
  if (shared?.store.getState().hasText) return download(file.path, shared.text.toString());
  const params = { path: { project_id: projectId, file_id: file.id } };
  const { text } = await call(api.GET("/api/v1/projects/{project_id}/files/{file_id}", { params }));
  download(file.path, text);
}

export async function downloadZip({ projectId, connection }: Workbench) {
  await connection.whenSaved();
  downloadProject(projectId);
}
