import { lazy, Suspense, useEffect } from "react";
import { navigate } from "wouter/use-browser-location";
import { create } from "zustand";
import type { FileInfo } from "../api/types";
import { useCommands } from "../commands/registry";
import { isModel } from "../files/kinds";
import { useMayEdit } from "../sharing/controls";
import { useOpenFile, useProject, useWorkbench } from "../workbench/context";
import { SEARCH_PAGE } from "./api";

const PublishDialog = lazy(async () => ({
  default: (await import("./PublishDialog")).PublishDialog,
}));
const UpdateDialog = lazy(async () => ({ default: (await import("./UpdateDialog")).UpdateDialog }));

export const LOCK_FILE = "lipari.lock";

const useDialog = create<{ open: FileInfo | "update" | null }>(() => ({ open: null }));

const close = () => useDialog.setState({ open: null });

/** Each is undefined where it cannot be done. */
export function useModuleActions() {
  const { me } = useWorkbench();
  const { files } = useProject();
  const file = useOpenFile();
  const mayEdit = useMayEdit();
  const canPublish = mayEdit && me.person.handle && file && isModel(file.path);
  const canUpdate = mayEdit && files.some(({ path }) => path === LOCK_FILE);
  return {
    publish: canPublish ? () => useDialog.setState({ open: file }) : undefined,
    update: canUpdate ? () => useDialog.setState({ open: "update" }) : undefined,
  };
}

/** The commands and their dialogs, which outlast the sidebar. */
export function ModuleActions() {
  const { publish, update } = useModuleActions();
  const { open } = useDialog();
  useEffect(() => close, []);
  useCommands(
    [
      { title: "Publish this file as a module…", run: publish },
      { title: "Update the modules…", run: update },
      { title: "Search the modules", run: () => navigate(SEARCH_PAGE) },
    ].map(({ title, run }) => ({ title, group: "Modules", disabled: !run, run: () => run?.() })),
  );
  return (
    <Suspense>
      {open === "update" ? (
        <UpdateDialog onClose={close} />
      ) : (
        open && <PublishDialog file={open} onClose={close} />
      )}
    </Suspense>
  );
}
