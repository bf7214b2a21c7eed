import { navigate } from "wouter/use-browser-location";
import { api, call, ofProject, queries } from "../api/client";
import type { ProjectSummary } from "../api/types";
import { PROJECTS, projectAddress } from "../projects/actions";
import { ask } from "../ui/ask";

export function askToFork({ id, name }: ProjectSummary, whenSaved?: () => Promise<void>) {
  ask({
    title: "Fork the project",
    description: "You get your own copy of its files as they are now, which only you can see.",
    field: { label: "Name", value: `${name} (fork)` },
    confirm: "Fork",
    async submit(name) {
      await whenSaved?.();
      const options = { params: ofProject(id), body: { name } };
      const fork = await call(api.POST("/api/v1/projects/{project_id}/fork", options));
      navigate(projectAddress(fork.id));
    },
  });
}

export function askToLeave({ id, name }: ProjectSummary) {
  ask({
    title: `Leave “${name}”?`,
    description: "It stays as it is for the others. To come back, you need a link or an owner.",
    confirm: "Leave",
    danger: true,
    async submit() {
      await call(api.POST("/api/v1/projects/{project_id}/leave", { params: ofProject(id) }));
      await queries.invalidateQueries({ queryKey: PROJECTS });
    },
  });
}
