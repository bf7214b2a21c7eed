import {
  ChevronDown,
  ChevronRight,
  Download,
  Ellipsis,
  FileCode,
  FilePlus,
  FileText,
  FolderDown,
  Pencil,
  Play,
  Trash2,
  Upload,
} from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import type { FileInfo } from "../api/types";
import { pick } from "../importing/uploads";
import { PeopleIn } from "../presence/People";
import { openSheet, useMayEdit } from "../sharing/controls";
import { IconButton } from "../ui/Button";
import { Menu, MenuItem } from "../ui/Menu";
import { toastFailure } from "../ui/toast";
import { useOpenFile, useProject, useSelection, useWorkbench } from "../workbench/context";
import {
  addFiles,
  askForNewFile,
  askToDelete,
  askToMove,
  downloadFile,
  downloadZip,
} from "./actions";
import { baseName } from "./download";
import { isModel } from "./kinds";
import { type Folder, treeOf } from "./tree";

const MOST_FILES_UNFOLDED = 30;

export function FileTree() {
  const workbench = useWorkbench();
  const { files } = useProject();
  const mayEdit = useMayEdit();
  const root = useMemo(() => treeOf(files), [files]);
  const upload = async () => addFiles(workbench, await pick("files")).catch(toastFailure);
  return (
    <section aria-labelledby="files">
      <div className="sidebar-heading">
        <h2 id="files" className="eyebrow spacer">
          Files
        </h2>
        <IconButton
          label="Download as a zip"
          icon={FolderDown}
          onClick={() => downloadZip(workbench).catch(toastFailure)}
        />
        {mayEdit && (
          <>
            <IconButton label="Deleted files" icon={Trash2} onClick={() => openSheet("bin")} />
            <IconButton label="Add files" icon={Upload} onClick={upload} />
            <IconButton label="New file" icon={FilePlus} onClick={() => askForNewFile(workbench)} />
          </>
        )}
      </div>
      {files.length === 0 && mayEdit && (
        <p className="sidebar-note">Make a file, or drop some here.</p>
      )}
      <Contents folder={root} />
    </section>
  );
}

function Contents({ folder }: { folder: Folder }) {
  return (
    <ul>
      {folder.folders.map((child) => (
        <FolderItem key={child.path} folder={child} />
      ))}
      {folder.files.map((file) => (
        <FileItem key={file.id} file={file} />
      ))}
    </ul>
  );
}

function FolderItem({ folder }: { folder: Folder }) {
  const workbench = useWorkbench();
  const mayEdit = useMayEdit();
  const isSmall = useProject().files.length <= MOST_FILES_UNFOLDED;
  const holdsOpenFile = useOpenFile()?.path.startsWith(`${folder.path}/`) ?? false;
  const [choice, setChoice] = useState<boolean>();
  const isUnfolded = choice ?? (isSmall || holdsOpenFile);
  const Chevron = isUnfolded ? ChevronDown : ChevronRight;
  return (
    <li>
      <div className="sidebar-row">
        <button
          type="button"
          className="sidebar-item"
          aria-expanded={isUnfolded}
          onClick={() => setChoice(!isUnfolded)}
        >
          <Chevron aria-hidden />
          <span className="truncate">{folder.name}</span>
        </button>
        {mayEdit && (
          <Actions path={folder.path}>
            <MenuItem icon={FilePlus} onSelect={() => askForNewFile(workbench, folder.path)}>
              New file here…
            </MenuItem>
          </Actions>
        )}
      </div>
      {isUnfolded && <Contents folder={folder} />}
    </li>
  );
}

function FileItem({ file }: { file: FileInfo }) {
  const workbench = useWorkbench();
  const isOpen = useSelection((selected) => selected.file === file.id);
  const Icon = isModel(file.path) ? FileCode : FileText;
  return (
    <li className="sidebar-row">
      <button
        type="button"
        className="sidebar-item"
        title={file.path}
        aria-current={isOpen}
        onClick={() => workbench.editors.open(file.id)}
      >
        <Icon aria-hidden />
        <span className="truncate">{baseName(file.path)}</span>
      </button>
      <PeopleIn file={file.id} />
      <Actions path={file.path}>
        {isModel(file.path) && (
          <MenuItem icon={Play} onSelect={() => workbench.runner.start({ file })}>
            Start a run
          </MenuItem>
        )}
        <MenuItem
          icon={Download}
          onSelect={() => downloadFile(workbench, file).catch(toastFailure)}
        >
          Download
        </MenuItem>
      </Actions>
    </li>
  );
}

function Actions({ path, children }: { path: string; children: ReactNode }) {
  const workbench = useWorkbench();
  const mayEdit = useMayEdit();
  return (
    <Menu trigger={<IconButton label={`Actions for ${path}`} icon={Ellipsis} />}>
      {children}
      {mayEdit && (
        <>
          <MenuItem icon={Pencil} onSelect={() => askToMove(workbench, path)}>
            Rename…
          </MenuItem>
          <MenuItem icon={Trash2} danger onSelect={() => askToDelete(workbench, path)}>
            Delete…
          </MenuItem>
        </>
      )}
    </Menu>
  );
}
