import { navigate } from "wouter/use-browser-location";
import { api, call, ofProject, queries } from "../api/client";
import type { ProjectSummary } from "../api/types";
import { forgetCopies } from "../documents/browserCopies";
import { downloadFrom } from "../files/download";
import { asForm, reportSkipped, type Upload } from "../importing/uploads";
import { ask } from "../ui/ask";
import { toastFailure } from "../ui/toast";

export const PROJECTS = ["projects"];

export const projectAddress = (id: string) => `/p/${id}`;

const listAgain = () => queries.invalidateQueries({ queryKey: PROJECTS });

export async function createProject(example?: string) {
  const project = await call(api.POST("/api/v1/projects", { body: { example } }));
  navigate(projectAddress(project.id));
}

export async function importProject(uploads: Upload[]) {
  if (uploads.length === 0) return;
  const imported = await call(api.POST("/api/v1/projects/import", asForm(uploads)));
  reportSkipped(imported);
  navigate(projectAddress(imported.project.id));
}

export function downloadProject(id: string) {
  downloadFrom(`/api/v1/projects/${id}/zip`);
}

export function askToRenameProject(project: ProjectSummary) {
  const params = ofProject(project.id);
  ask({
    title: "Rename the project",
    description: "Links to it keep working.",
    field: { label: "Name", value: project.name },
    confirm: "Rename",
    async submit(name) {
      await call(api.PATCH("/api/v1/projects/{project_id}", { params, body: { name } }));
      await listAgain();
    },
  });
}

export function askToDeleteProject(project: ProjectSummary) {
  ask({
    title: `Delete “${project.name}”?`,
    description: "Everyone loses it at once. It waits in your bin, from where you can restore it.",
    confirm: "Delete",
    danger: true,
    async submit() {
      await call(api.DELETE("/api/v1/projects/{project_id}", { params: ofProject(project.id) }));
      forgetCopies(project.id).catch(toastFailure);
      await listAgain();
    },
  });
}
