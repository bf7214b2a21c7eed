import { usePeopleQuery } from "../accounts/requests";
import { api, call, ofProject } from "../api/client";

export const useSharing = (id: string) =>
  usePeopleQuery(["sharing", id], () =>
    call(api.GET("/api/v1/projects/{project_id}/sharing", { params: ofProject(id) })),
  );
