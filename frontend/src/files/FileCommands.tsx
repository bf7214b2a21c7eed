import type { FileInfo } from "../api/types";
import { useCommands } from "../commands/registry";
import { DropTarget } from "../importing/DropTarget";
import { pick } from "../importing/uploads";
import { useMayEdit } from "../sharing/controls";
import { toast } from "../ui/toast";
import { useOpenFile, useProject, useWorkbench } from "../workbench/context";
import {
  addFiles,
  askForNewFile,
  askToDelete,
  askToMove,
  downloadFile,
  downloadZip,
} from "./actions";

/** What can be done with files whether or not the tree is in sight. */
export function FileCommands() {
  const workbench = useWorkbench();
  const { editors, connection } = workbench;
  const open = useOpenFile();
  const mayEdit = useMayEdit();
  const onOpenFile = (title: string, run: (file: FileInfo) => unknown) => ({
    title,
    disabled: !open,
    run: () => open && run(open),
  });
  const changes = [
    { title: "New file…", run: () => askForNewFile(workbench) },
    { title: "Add files or a zip…", run: async () => addFiles(workbench, await pick("files")) },
    { title: "Add a folder…", run: async () => addFiles(workbench, await pick("folder")) },
    onOpenFile("Rename this file…", ({ path }) => askToMove(workbench, path)),
    onOpenFile("Delete this file…", ({ path }) => askToDelete(workbench, path)),
  ];
  const actions = [
    ...(mayEdit ? changes : []),
    onOpenFile("Download this file", (file) => downloadFile(workbench, file)),
    { title: "Download the project as a zip", run: () => downloadZip(workbench) },
    onOpenFile("Close this file", ({ id }) => editors.close(id)),
    {
      title: "Check that all is saved",
      key: "Mod-s",
      async run() {
        await connection.whenSaved();
        toast("All is saved. Lipari saves as you type.");
      },
    },
  ];
  useCommands([
    ...actions.map((action) => ({ ...action, group: "Files" })),
    ...useProject().files.map(({ id, path }) => ({
      title: path,
      group: "Go to a file",
      run: () => editors.open(id),
    })),
  ]);
  if (!mayEdit) return null;
  return (
    <DropTarget
      label="Drop to add to this project"
      onDrop={(uploads) => addFiles(workbench, uploads)}
    />
  );
}
