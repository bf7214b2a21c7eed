import { Eye, Share2 } from "lucide-react";
import { lazy, Suspense, useEffect } from "react";
import { create } from "zustand";
import type { Run } from "../api/types";
import { useCommands } from "../commands/registry";
import { Button } from "../ui/Button";
import { toast } from "../ui/toast";
import { useConnection, useProject, useWorkbench } from "../workbench/context";
import { askToFork } from "./actions";
import { mayDrive, mayEdit, ROLES } from "./roles";
import "./sharing.css";

const SHEETS = {
  share: lazy(() => import("./ShareSheet")),
  transfer: lazy(() => import("./TransferSheet")),
  bin: lazy(() => import("../bin/DeletedFiles")),
};

const useSheet = create<{ open: keyof typeof SHEETS | null }>(() => ({ open: null }));

export const openSheet = (open: keyof typeof SHEETS) => useSheet.setState({ open });

const closeSheet = () => useSheet.setState({ open: null });

export const useMayEdit = () => useConnection(({ project }) => mayEdit(project));

export function useMayDrive(run: Run | null) {
  const workbench = useWorkbench();
  return useConnection(() => run !== null && mayDrive(workbench, run));
}

export function ShareButton() {
  const { me, connection } = useWorkbench();
  const project = useProject();
  const { open } = useSheet();
  const OpenSheet = open && SHEETS[open];
  useEffect(() => closeSheet, []);
  const commands = [
    { title: "Share…", run: () => openSheet("share") },
    {
      title: "Fork the project…",
      disabled: !me.person.handle,
      run: () => askToFork(project, () => connection.whenSaved()),
    },
    {
      title: "Transfer the project…",
      disabled: project.role !== "owner",
      run: () => openSheet("transfer"),
    },
    { title: "Deleted files…", disabled: !mayEdit(project), run: () => openSheet("bin") },
  ];
  useCommands(commands.map((command) => ({ ...command, group: "Project" })));
  return (
    <>
      <Button icon={Share2} className="share-button" onClick={() => openSheet("share")}>
        <span>Share</span>
      </Button>
      <Suspense>{OpenSheet && <OpenSheet onClose={closeSheet} />}</Suspense>
    </>
  );
}

/** Shows a role that cannot edit, and announces every change of role. */
export function RoleBadge() {
  const { connection } = useWorkbench();
  const project = useProject();
  useEffect(
    () =>
      connection.store.subscribe(({ project: now }, { project: before }) => {
        if (!now || !before || now.role === before.role) return;
        toast(`Your role is now ${now.role}: you can ${ROLES[now.role].may}.`);
      }),
    [connection],
  );
  if (mayEdit(project)) return null;
  const { name, may } = ROLES[project.role];
  return (
    <span className="badge role-badge" title={`You can ${may}. Only you see your runs.`}>
      <Eye aria-hidden />
      <span>{name}</span>
    </span>
  );
}
