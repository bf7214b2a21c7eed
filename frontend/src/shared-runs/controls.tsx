/** What is always on the page of shared runs. The rest loads once there is one. */

import { Users } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { useStore } from "zustand";
import { useCommands } from "../commands/registry";
import { IconButton } from "../ui/Button";
import { useProject, useRunner, useWorkbench } from "../workbench/context";

const Notices = lazy(() => import("./Notices"));
const InviteDialog = lazy(() => import("./InviteDialog"));

export function SharedRunNotices() {
  const anyIsShared = useStore(useWorkbench().sharedRuns.store, ({ all }) => all.length > 0);
  return <Suspense>{anyIsShared && <Notices />}</Suspense>;
}

export function InviteToRun() {
  const { me } = useWorkbench();
  const { role } = useProject();
  const [isOpen, setOpen] = useState(false);
  const run = useRunner((state) => state.run?.id);
  const isOwn = useRunner((state) => state.run?.started_by.id === me.person.id);
  const disabled = !run || role === "viewer" || (role === "commenter" && !isOwn);
  const title = "Invite others into this run";
  useCommands([{ title: `${title}…`, group: "Run", disabled, run: () => setOpen(true) }]);
  if (disabled) return null;
  return (
    <>
      <IconButton label={title} icon={Users} onClick={() => setOpen(true)} />
      <Suspense>{isOpen && <InviteDialog run={run} close={() => setOpen(false)} />}</Suspense>
    </>
  );
}
