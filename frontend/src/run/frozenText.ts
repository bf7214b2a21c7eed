import { api, call, ofRun, queries } from "../api/client";

export function frozenQuery(run: string, name: string) {
  const params = { ...ofRun(run), query: { name } };
  return {
    queryKey: ["frozen", run, name],
    queryFn: async () => (await call(api.GET("/api/v1/runs/{run_id}/source", { params }))).text,
    staleTime: Number.POSITIVE_INFINITY,
  };
}

/** A file as the run read it, or nothing if that cannot be had. */
export const frozenText = (run: string, name: string) =>
  queries.fetchQuery(frozenQuery(run, name)).catch(() => undefined);
