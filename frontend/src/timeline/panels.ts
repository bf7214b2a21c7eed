import { isTimed } from "../files/kinds";
import { useOpenFile, useRunner } from "../workbench/context";
import { deferred } from "../workbench/deferred";

export const TimelinePanel = deferred(() => import("./TimelinePanel"), "TimelinePanel");

export function useHasTimeline() {
  const file = useOpenFile();
  return useRunner(({ run }) => isTimed(run?.path ?? "")) || isTimed(file?.path ?? "");
}
