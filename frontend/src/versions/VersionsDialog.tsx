import { useQuery } from "@tanstack/react-query";
import { Bookmark, History, X } from "lucide-react";
import { Dialog } from "radix-ui";
import { useState } from "react";
import { api, call, ofProject } from "../api/client";
import type { Person, Version } from "../api/types";
import { listKey } from "../documents/ProjectConnection";
import { Avatar, namesOf } from "../presence/Avatar";
import { useMayEdit } from "../sharing/controls";
import { Button, IconButton } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { atTime } from "../ui/format";
import { useFocusReturn } from "../ui/useFocusReturn";
import { useWorkbench } from "../workbench/context";
import { Comparison } from "./Comparison";
import { PRESENT, titleOf } from "./names";
import { askToNameThePresent } from "./VersionsButton";
import "./versions.css";

export default function VersionsDialog({ close }: { close: () => void }) {
  const workbench = useWorkbench();
  const returnFocus = useFocusReturn();
  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content
          className="versions"
          aria-describedby={undefined}
          onCloseAutoFocus={returnFocus}
        >
          <div className="top-bar">
            <Dialog.Title className="spacer">Versions</Dialog.Title>
            {useMayEdit() && (
              <Button icon={Bookmark} onClick={() => askToNameThePresent(workbench)}>
                Name the present…
              </Button>
            )}
            <Dialog.Close asChild>
              <IconButton label="Close" icon={X} />
            </Dialog.Close>
          </div>
          <Versions close={close} />
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

function Versions({ close }: { close: () => void }) {
  const { projectId, connection } = useWorkbench();
  const [chosenId, choose] = useState<string>();
  const [onlyNamed, setOnlyNamed] = useState(false);
  const request = useQuery({
    queryKey: listKey("versions", projectId),
    gcTime: 0,
    async queryFn() {
      await connection.whenSaved();
      const params = ofProject(projectId);
      return call(api.GET("/api/v1/projects/{project_id}/versions", { params }));
    },
  });
  if (!request.data) return <Pending what="the versions" request={request} />;
  const { versions, writers } = request.data;
  if (!versions[0]) {
    return (
      <Empty icon={History} title="Nothing has changed yet">
        Versions are kept as the project is edited, and whenever someone names one.
      </Empty>
    );
  }
  const shownId = chosenId ?? (writers.length > 0 ? PRESENT : versions[0].id);
  const shown = versions.find(({ id }) => id === shownId) ?? null;
  const row = (version: Version | null, authors: Person[]) => (
    <li key={version?.id ?? PRESENT}>
      <button
        type="button"
        className="version"
        aria-current={version === shown}
        onClick={() => choose(version?.id ?? PRESENT)}
      >
        <span className="version-title">
          {version?.name && <Bookmark aria-hidden />}
          <span className="truncate">{titleOf(version)}</span>
        </span>
        {version?.note && <span className="muted">{version.note}</span>}
        <span className="muted">
          {version ? atTime(version.created_at) : "Not kept as a version yet"}
        </span>
        {authors.length > 0 && (
          <span className="version-authors">
            {authors.slice(0, 3).map((person) => (
              <Avatar key={person.id} person={person} small />
            ))}
            <span className="muted truncate" title={namesOf(authors)}>
              {namesOf(authors)}
            </span>
          </span>
        )}
      </button>
    </li>
  );
  return (
    <div className="versions-body">
      <div className="version-list">
        <label>
          <input type="checkbox" checked={onlyNamed} onChange={() => setOnlyNamed(!onlyNamed)} />
          Only named versions
        </label>
        <ul aria-label="Versions">
          {writers.length > 0 && row(null, writers)}
          {versions.filter(({ name }) => name || !onlyNamed).map((each) => row(each, each.authors))}
        </ul>
      </div>
      <Comparison key={shown?.id} versions={versions} version={shown} onRestored={close} />
    </div>
  );
}
