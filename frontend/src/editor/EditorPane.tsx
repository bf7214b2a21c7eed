import { FileCode, X } from "lucide-react";
import { Tabs } from "radix-ui";
import { useStore } from "zustand";
import { UNREACHABLE } from "../api/client";
import type { FileInfo } from "../api/types";
import { FrozenSource } from "../debugger/FrozenSource";
import type { SharedFile } from "../documents/SharedFile";
import { askForNewFile } from "../files/actions";
import { baseName } from "../files/download";
import { LanguageButtons } from "../language/controls";
import { CommentOnText } from "../review/controls";
import { useMayEdit } from "../sharing/controls";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { keepInSight } from "../ui/keepInSight";
import {
  useConnection,
  useEditors,
  useOpenFile,
  useProject,
  useSelection,
  useWorkbench,
} from "../workbench/context";
import { Editor } from "./Editor";
import { useEditorCommands } from "./useEditorCommands";
import "./editor.css";

const MIDDLE_BUTTON = 1;

export function EditorPane() {
  const workbench = useWorkbench();
  const { files } = useProject();
  const open = useOpenFile();
  const shared = useConnection(({ documents }) => open && documents[open.id]);
  const tabs = useEditors((state) => state.tabs).flatMap((id) => files.filter((f) => f.id === id));
  const frozen = useEditors((state) => state.frozen);
  const run = useSelection((selected) => selected.run);
  const mayEdit = useMayEdit();
  useEditorCommands();
  if (run && frozen) return <FrozenSource run={run} path={frozen} />;
  if (!open) {
    const create = mayEdit && <Button onClick={() => askForNewFile(workbench)}>New file</Button>;
    return (
      <div className="pane">
        <Empty icon={FileCode} title="No file is open" action={create}>
          Choose one under Files{mayEdit && ", or make a new one"}.
        </Empty>
      </div>
    );
  }
  const isAmbiguous = ({ path }: FileInfo) =>
    tabs.filter((tab) => baseName(tab.path) === baseName(path)).length > 1;
  return (
    <Tabs.Root
      className="pane"
      value={open.id}
      onValueChange={(file) => workbench.selection.go({ file })}
    >
      <div className="tab-bar file-tabs">
        <Tabs.List className="tabs" aria-label="Open files">
          {tabs.map((file) => (
            <FileTab
              key={file.id}
              file={file}
              name={isAmbiguous(file) ? file.path : baseName(file.path)}
              isOpen={file.id === open.id}
            />
          ))}
        </Tabs.List>
        <div className="file-tools">
          <LanguageButtons />
          <CommentOnText />
        </div>
      </div>
      <Tabs.Content className="tab-panel" value={open.id} tabIndex={-1}>
        {shared && <FileText file={open} shared={shared} />}
      </Tabs.Content>
    </Tabs.Root>
  );
}

function FileTab({ file, name, isOpen }: { file: FileInfo; name: string; isOpen: boolean }) {
  const { editors } = useWorkbench();
  return (
    <Tabs.Trigger
      ref={isOpen ? (tab) => keepInSight(tab) : undefined}
      className="tab file-tab"
      value={file.id}
      title={file.path}
      aria-keyshortcuts="Delete"
      onKeyDown={({ key }) => key === "Delete" && editors.close(file.id)}
      onAuxClick={({ button }) => button === MIDDLE_BUTTON && editors.close(file.id)}
    >
      {name}
      {/* A tab may hold no button. The keyboard closes it with Delete. */}
      <span
        className="file-tab-close"
        aria-hidden
        onMouseDown={(event) => event.preventDefault()}
        onClick={() => editors.close(file.id)}
      >
        <X />
      </span>
    </Tabs.Trigger>
  );
}

function FileText({ file, shared }: { file: FileInfo; shared: SharedFile }) {
  const { connection } = useWorkbench();
  const { hasText, refusal } = useStore(shared.store);
  const isOffline = useConnection(({ link }) => link === "offline");
  if (hasText && !refusal) return <Editor file={file} shared={shared} />;
  const error = refusal ?? (isOffline ? new Error(UNREACHABLE) : null);
  return <Pending what={file.path} request={{ error, refetch: connection.reconnect }} />;
}
