import { History } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { api, call, ofProject } from "../api/client";
import { useCommands } from "../commands/registry";
import { useMayEdit } from "../sharing/controls";
import { ask } from "../ui/ask";
import { Button, IconButton } from "../ui/Button";
import { useCompact } from "../ui/useNarrow";
import { useWorkbench } from "../workbench/context";
import type { Workbench } from "../workbench/Workbench";

const VersionsDialog = lazy(() => import("./VersionsDialog"));

export function askToNameThePresent({ projectId, connection }: Workbench) {
  ask({
    title: "Name this version",
    description: "All the files are kept as they are now, for good.",
    field: { label: "Name", value: "" },
    confirm: "Keep",
    async submit(name) {
      await connection.whenSaved();
      const options = { params: ofProject(projectId), body: { name } };
      await call(api.POST("/api/v1/projects/{project_id}/versions", options));
    },
  });
}

export function VersionsButton() {
  const workbench = useWorkbench();
  const [isOpen, setOpen] = useState(false);
  const open = () => setOpen(true);
  useCommands([
    { title: "Show the versions", group: "Project", run: open },
    {
      title: "Name this version…",
      group: "Project",
      disabled: !useMayEdit(),
      run: () => askToNameThePresent(workbench),
    },
  ]);
  return (
    <>
      {useCompact() ? (
        <IconButton label="Versions" icon={History} onClick={open} />
      ) : (
        <Button onClick={open}>Versions</Button>
      )}
      <Suspense>{isOpen && <VersionsDialog close={() => setOpen(false)} />}</Suspense>
    </>
  );
}
