import { useQuery } from "@tanstack/react-query";
import { Equal, Pencil, RotateCcw } from "lucide-react";
import { useState } from "react";
import { api, call } from "../api/client";
import type { FileChange, Version } from "../api/types";
import { listKey } from "../documents/ProjectConnection";
import { useMayEdit } from "../sharing/controls";
import { ask } from "../ui/ask";
import { Button, IconButton } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { toast } from "../ui/toast";
import { useWorkbench } from "../workbench/context";
import { Diff } from "./Diff";
import { PRESENT, titleOf } from "./names";

const NOTHING = "";

interface ComparisonProps {
  versions: Version[];
  version: Version | null;
  onRestored: () => void;
}

const idOf = (version: Version | null) => version?.id ?? PRESENT;

const ageOf = (version: Version | null) => version?.number ?? Infinity;

/** A version beside another, by default the one before it. The older is always on the left. */
export function Comparison({ versions, version, onRestored }: ComparisonProps) {
  const { projectId, connection, selection } = useWorkbench();
  const mayEdit = useMayEdit();
  const previous = versions.find((each) => ageOf(each) < ageOf(version));
  const [choice, setChoice] = useState<string>();
  const [fileId, setFileId] = useState(selection.current.file);
  const candidates = [null, ...versions].filter((each) => each !== version);
  const other = candidates.find((each) => idOf(each) === (choice ?? previous?.id));
  const isOtherNewer = other !== undefined && ageOf(other) > ageOf(version);
  const older = isOtherNewer ? version : other;
  const newer = isOtherNewer ? other : version;
  const pathOf = (of: Version | null) => ({ project_id: projectId, version_id: idOf(of) });
  const queryKey = [...listKey("versions", projectId), older?.id, idOf(newer)];

  const changes = useQuery({
    queryKey,
    gcTime: 0,
    queryFn() {
      const params = { path: pathOf(newer), query: { since: older?.id } };
      return call(
        api.GET("/api/v1/projects/{project_id}/versions/{version_id}/changes", { params }),
      );
    },
  });
  const change = changes.data?.find(({ file }) => file === fileId) ?? changes.data?.[0];

  async function textIn(of: Version | null, file_id: string) {
    const params = { path: { ...pathOf(of), file_id } };
    const path = "/api/v1/projects/{project_id}/versions/{version_id}/files/{file_id}";
    return (await call(api.GET(path, { params }))).text;
  }
  const texts = useQuery({
    queryKey: [...queryKey, change],
    gcTime: 0,
    enabled: change !== undefined,
    queryFn: () =>
      Promise.all([
        older && change?.old_path ? textIn(older, change.file) : "",
        change?.path ? textIn(newer, change.file) : "",
      ]),
  });

  const askToRestore = (file?: string, path?: string) =>
    ask({
      title: `Restore ${path ? `${path} from ` : ""}${titleOf(version)}?`,
      description: "It comes back as a new edit. What is there now is kept as a version first.",
      confirm: "Restore",
      async submit() {
        await connection.whenSaved();
        const options = { params: { path: pathOf(version) }, body: { file } };
        await call(
          api.POST("/api/v1/projects/{project_id}/versions/{version_id}/restore", options),
        );
        toast(`${path ?? titleOf(version)} is restored.`);
        onRestored();
      },
    });
  const askToName = () =>
    ask({
      title: `Name ${titleOf(version)}`,
      description: "A named version is kept for good.",
      field: { label: "Name", value: version?.name ?? "", optional: true },
      confirm: "Save",
      submit(name) {
        const options = { params: { path: pathOf(version) }, body: { name: name || null } };
        return call(api.PATCH("/api/v1/projects/{project_id}/versions/{version_id}", options));
      },
    });
  const pathInVersion = isOtherNewer ? change?.old_path : change?.path;

  return (
    <div className="pane comparison">
      <div className="comparison-bar">
        <h3 className="truncate">{titleOf(version)}</h3>
        {version && mayEdit && (
          <IconButton label="Name this version" icon={Pencil} onClick={askToName} />
        )}
        <label className="muted spacer">
          Compare with
          <select
            className="field"
            value={other === undefined ? NOTHING : idOf(other)}
            onChange={({ target }) => setChoice(target.value)}
          >
            {candidates.map((each) => (
              <option key={idOf(each)} value={idOf(each)}>
                {titleOf(each)}
              </option>
            ))}
            <option value={NOTHING}>Nothing (show all files)</option>
          </select>
        </label>
        {version && mayEdit && pathInVersion && (
          <Button onClick={() => askToRestore(change?.file, pathInVersion)}>
            Restore this file
          </Button>
        )}
        {version && mayEdit && (
          <Button tone="primary" icon={RotateCcw} onClick={() => askToRestore()}>
            Restore all
          </Button>
        )}
      </div>
      {!changes.data && <Pending what="the changes" request={changes} />}
      {changes.data?.length === 0 && <Empty icon={Equal} title="The files are the same" />}
      {change && (
        <>
          <ul className="changed-files" aria-label="Changed files">
            {changes.data?.map((each) => (
              <li key={each.file}>
                <button
                  type="button"
                  aria-current={each === change}
                  onClick={() => setFileId(each.file)}
                >
                  {each.path ?? each.old_path} <span className="muted">{whatHappened(each)}</span>
                </button>
              </li>
            ))}
          </ul>
          {texts.data ? (
            <Diff
              path={change.path ?? change.old_path ?? ""}
              texts={texts.data}
              titles={[older ? titleOf(older) : "Nothing", titleOf(newer)]}
            />
          ) : (
            <Pending what="the texts" request={texts} />
          )}
        </>
      )}
    </div>
  );
}

function whatHappened({ old_path, path, is_edited }: FileChange) {
  if (!old_path) return "added";
  if (!path) return "deleted";
  if (path === old_path) return "edited";
  return `${is_edited ? "edited, and " : ""}moved from ${old_path}`;
}
