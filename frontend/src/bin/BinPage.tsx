import { FolderOpen, Trash2 } from "lucide-react";
import { PageHeading, Section } from "../accounts/parts";
import { change, usePeopleQuery } from "../accounts/requests";
import { api, call, ofProject } from "../api/client";
import { Empty, Pending } from "../ui/Empty";
import { toast } from "../ui/toast";
import { BinEntry } from "./BinEntry";

export function BinPage() {
  const request = usePeopleQuery(["bin"], () => call(api.GET("/api/v1/bin")));
  return (
    <>
      <PageHeading title="Bin">
        A project comes back with its files, runs, people and links. Deleted files wait in their own
        project, under Files.
      </PageHeading>
      <Section title="Deleted projects">
        {!request.data && <Pending what="the bin" request={request} />}
        {request.data?.length === 0 && (
          <Empty icon={Trash2} title="The bin is empty">
            A project that you delete waits here for a while.
          </Empty>
        )}
        <ul className="entries">
          {request.data?.map((project) => {
            const params = ofProject(project.id);
            return (
              <BinEntry
                key={project.id}
                icon={FolderOpen}
                name={project.name}
                item={project}
                restore={async () => {
                  await change(api.POST("/api/v1/bin/{project_id}/restore", { params }));
                  toast(`“${project.name}” is among your projects again.`);
                }}
                destroy={() => change(api.DELETE("/api/v1/bin/{project_id}", { params }))}
              />
            );
          })}
        </ul>
      </Section>
    </>
  );
}
