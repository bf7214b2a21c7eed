import { useQuery } from "@tanstack/react-query";
import { lazy, Suspense } from "react";
import { api, call } from "../api/client";

const REFRESH_MS = 60_000;

const InboxList = lazy(() => import("./InboxList"));

/** On the home page: the threads with something new, from all of one's projects. */
export function Inbox() {
  const { data: entries } = useQuery({
    queryKey: ["inbox"],
    queryFn: () => call(api.GET("/api/v1/inbox")),
    refetchInterval: REFRESH_MS,
    gcTime: 0,
  });
  return <Suspense>{entries?.[0] && <InboxList entries={entries} />}</Suspense>;
}
