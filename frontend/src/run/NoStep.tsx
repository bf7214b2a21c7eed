import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { UNREACHABLE } from "../api/client";
import { Empty, Pending } from "../ui/Empty";
import { useRunner, useSelection, useStep, useWorkbench } from "../workbench/context";

interface NoStepProps {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
}

/** What a panel shows until a step has loaded: the wait, or with no run, what will appear. */
export function NoStep(props: NoStepProps) {
  const { runner } = useWorkbench();
  const hasRun = useSelection(({ run }) => run !== null);
  const isOffline = useRunner(({ link }) => link === "offline");
  const step = useStep();
  if (!hasRun) return <Empty {...props} />;
  const offline = { error: new Error(UNREACHABLE), refetch: runner.reconnect };
  return <Pending what="the step" request={isOffline ? offline : step} />;
}
