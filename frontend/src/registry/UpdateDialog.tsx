import { useQuery } from "@tanstack/react-query";
import { CircleCheck } from "lucide-react";
import { useState } from "react";
import { api, call, ofProject } from "../api/client";
import { Empty, Pending } from "../ui/Empty";
import { Prose } from "../ui/Prose";
import { toast } from "../ui/toast";
import { useWorkbench } from "../workbench/context";
import { askAgain, type Update } from "./api";
import { Differences } from "./Differences";
import { ModuleDialog } from "./ModuleDialog";

const shown = ({ version, sha256 }: Update["after"]) => version ?? sha256.slice(0, 12);

export function UpdateDialog({ onClose }: { onClose: () => void }) {
  const { projectId, connection } = useWorkbench();
  const params = ofProject(projectId);
  const [left, setLeft] = useState<string[]>([]);
  const request = useQuery({
    queryKey: ["updates", projectId],
    async queryFn() {
      await connection.whenSaved();
      return call(api.GET("/api/v1/projects/{project_id}/modules/updates", { params }));
    },
    // What is locked must be what was looked at.
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 0,
  });
  const { updates = [], problems = [] } = request.data ?? {};
  const taken = updates.filter(({ address }) => !left.includes(address));
  const toggle = (address: string) =>
    setLeft(left.includes(address) ? left.filter((each) => each !== address) : [...left, address]);

  async function update() {
    const body = { pins: Object.fromEntries(taken.map(({ address, after }) => [address, after])) };
    await call(api.PATCH("/api/v1/projects/{project_id}/modules", { params, body }));
    await askAgain();
    onClose();
    toast("`lipari.lock` is updated. The next run takes the new versions.");
  }

  return (
    <ModuleDialog
      title="Update the modules"
      description="The newest versions that their addresses allow. Old runs keep what they fetched."
      confirm={taken.length > 0 ? "Update" : undefined}
      onSubmit={update}
      onClose={onClose}
    >
      {!request.data && <Pending what="the newer versions" request={request} />}
      {request.data && updates.length + problems.length === 0 && (
        <Empty icon={CircleCheck} title="Everything is up to date" />
      )}
      {problems.map((problem) => (
        <p key={problem} className="field-error">
          <Prose text={problem} />
        </p>
      ))}
      {updates.map(({ address, before, after, changes = [], files = [] }) => (
        <div key={address} className="module-update">
          <label>
            <input
              type="checkbox"
              checked={!left.includes(address)}
              onChange={() => toggle(address)}
            />
            {address}
            <span className="muted">
              {before ? `${shown(before)} → ${shown(after)}` : `${shown(after)}, newly needed`}
            </span>
          </label>
          {before && <Differences changes={changes} files={files} />}
        </div>
      ))}
    </ModuleDialog>
  );
}
