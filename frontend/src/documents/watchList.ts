import { QueryObserver, type QueryObserverResult } from "@tanstack/react-query";
import { queries } from "../api/client";
import type { Listing } from "../api/types";
import { listKey, type ProjectConnection } from "./ProjectConnection";

/** Keeps one of a project's lists fresh, from when the project arrives. Gives the way to stop. */
export function watchList<Item>(
  connection: ProjectConnection,
  name: Listing,
  queryFn: () => Promise<Item[]>,
  listener: (result: QueryObserverResult<Item[]>) => void,
) {
  const queryKey = listKey(name, connection.projectId);
  let stop = connection.store.subscribe(({ project }) => {
    if (!project) return;
    stop();
    stop = new QueryObserver(queries, { queryKey, queryFn, gcTime: 0 }).subscribe(listener);
  });
  return () => stop();
}
