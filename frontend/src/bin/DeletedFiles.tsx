import { FileText, Folder, Trash2 } from "lucide-react";
import { change, usePeopleQuery } from "../accounts/requests";
import { api, call, ofProject } from "../api/client";
import { Empty, Pending } from "../ui/Empty";
import { Sheet } from "../ui/Sheet";
import { useProject, useWorkbench } from "../workbench/context";
import { BinEntry } from "./BinEntry";

export default function DeletedFiles({ onClose }: { onClose: () => void }) {
  const { projectId, editors } = useWorkbench();
  const isOwner = useProject().role === "owner";
  const request = usePeopleQuery(["bin", projectId], () =>
    call(api.GET("/api/v1/projects/{project_id}/bin", { params: ofProject(projectId) })),
  );
  const naming = (deletion_id: string) => ({
    params: { path: { project_id: projectId, deletion_id } },
  });
  const destroy = (id: string) =>
    change(api.DELETE("/api/v1/projects/{project_id}/bin/{deletion_id}", naming(id)));
  async function restore(id: string) {
    const [file] = await call(
      api.POST("/api/v1/projects/{project_id}/bin/{deletion_id}/restore", naming(id)),
    );
    onClose();
    if (file) editors.openOnArrival(file.id);
  }
  return (
    <Sheet
      title="Deleted files"
      description="A file comes back with its history. If its name is taken, it gets another."
      onClose={onClose}
    >
      {!request.data && <Pending what="the deleted files" request={request} />}
      {request.data?.length === 0 ? (
        <Empty icon={Trash2} title="The bin is empty">
          A file or folder that is deleted waits here for a while.
        </Empty>
      ) : (
        <ul className="entries">
          {request.data?.map((deletion) => (
            <BinEntry
              key={deletion.id}
              icon={deletion.file_count > 1 ? Folder : FileText}
              name={deletion.path}
              item={deletion}
              restore={() => restore(deletion.id)}
              destroy={isOwner ? () => destroy(deletion.id) : undefined}
            />
          ))}
        </ul>
      )}
    </Sheet>
  );
}
