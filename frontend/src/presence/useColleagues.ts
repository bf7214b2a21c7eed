import { useQuery } from "@tanstack/react-query";
import { api, call, ofProject } from "../api/client";
import { useWorkbench } from "../workbench/context";

/** The others who have an account and a role on the project, whether they are here or not. */
export function useColleagues() {
  const { projectId } = useWorkbench();
  const params = ofProject(projectId);
  return useQuery({
    queryKey: ["colleagues", projectId],
    queryFn: () => call(api.GET("/api/v1/projects/{project_id}/colleagues", { params })),
  });
}
