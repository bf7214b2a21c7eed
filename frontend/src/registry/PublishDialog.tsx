import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "wouter";
import { api, call } from "../api/client";
import type { FileInfo } from "../api/types";
import { Button } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { Failure } from "../ui/FormDialog";
import { useProject, useWorkbench } from "../workbench/context";
import { askAgain, type Draft, findModule, MODULES, moduleQuery, pageOf, type Review } from "./api";
import { CopyLine } from "./CopyLine";
import { ModuleDialog } from "./ModuleDialog";
import { type Labels, PublishFields } from "./PublishFields";
import { ReviewSummary } from "./ReviewSummary";

const submit = (body: Draft, dry_run: boolean) =>
  call(api.POST("/api/v1/modules", { params: { query: { dry_run } }, body }));

const nameKey = (file: FileInfo) => `lipari.published.${file.id}`;

function firstName(file: FileInfo, scope: string) {
  const stem = file.path.replace(/^.*\/|\.\w+$/g, "").toLowerCase();
  return localStorage.getItem(nameKey(file)) ?? `${scope}/${stem.replace(/[^\w-]+/g, "-")}`;
}

function useBundle(file: FileInfo, also: string[]) {
  const { connection, projectId } = useWorkbench();
  const params = { path: { project_id: projectId, file_id: file.id }, query: { also } };
  return useQuery({
    queryKey: ["bundle", file.id, also],
    async queryFn() {
      await connection.whenSaved();
      return call(api.GET("/api/v1/projects/{project_id}/files/{file_id}/bundle", { params }));
    },
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

/** First the form, then what the server makes of it, and only then the version that stays. */
export function PublishDialog({ file, onClose }: { file: FileInfo; onClose: () => void }) {
  const { me } = useWorkbench();
  const { owner } = useProject();
  const scopes = useQuery({ queryKey: ["scopes"], queryFn: () => call(api.GET("/api/v1/scopes")) });
  // A team's project is published in the team's name, by those who may.
  const scope = scopes.data?.find((each) => each === owner.handle) ?? me.person.handle ?? "";
  const [typedName, setName] = useState<string>();
  const name = typedName ?? firstName(file, scope);
  const [also, setAlso] = useState<string[]>([]);
  const [typed, setTyped] = useState<Partial<Labels>>({});
  const [reviewed, setReviewed] = useState<{ draft: Draft; review: Review }>();
  const [usage, setUsage] = useState<string>();
  const bundle = useBundle(file, also);
  const existing = useQuery({ queryKey: [MODULES, "find", name], queryFn: () => findModule(name) });
  const latest = existing.data;
  const labels: Labels = {
    version: "",
    description: latest?.description ?? "",
    licence: latest?.licence ?? "",
    readme: bundle.data?.readme || (latest?.readme ?? ""),
    audience: latest?.audience ?? { visibility: "teams", teams: [] },
    ...typed,
  };

  async function review(wanted = labels.version.trim()) {
    const { data, error } = bundle.isFetching || bundle.error ? await bundle.refetch() : bundle;
    if (!data || error) throw error;
    const version = wanted || (latest?.shown.version ?? "1.0.0");
    // Readers that were not touched stay as they are, even if they were not known in time.
    const draft = { ...data, ...labels, name, version, audience: typed.audience };
    const answer = await submit(draft, true);
    if (!wanted && answer.refusal) return review(answer.suggested_version);
    setReviewed({ draft, review: answer });
  }

  async function publish(draft: Draft) {
    await submit(draft, false);
    localStorage.setItem(nameKey(file), name);
    await askAgain();
    setUsage((await moduleQuery(`${name}@${draft.version}`).queryFn()).usage);
  }

  if (reviewed && usage) {
    const { version } = reviewed.draft;
    return (
      <ModuleDialog
        key="published"
        title={`Published ${name}@${version}`}
        description="A model uses it with this line."
        onClose={onClose}
        aside={
          <Link href={pageOf(name, version)} className="button">
            Go to its page
          </Link>
        }
      >
        <CopyLine label="Copy the line" text={usage} />
      </ModuleDialog>
    );
  }
  if (reviewed) {
    const { refusal, suggested_version: suggested, version } = reviewed.review;
    const remedy = suggested === version ? undefined : `Make it ${suggested}`;
    return (
      <ModuleDialog
        key={version}
        title={`Publish ${name}@${version}?`}
        description="It has passed its check. Once published, a version never changes."
        confirm={refusal ? remedy : "Publish"}
        onSubmit={() => (refusal ? review(suggested) : publish(reviewed.draft))}
        onClose={onClose}
        aside={<Button onClick={() => setReviewed(undefined)}>Back</Button>}
      >
        <ReviewSummary {...reviewed} />
      </ModuleDialog>
    );
  }
  const hasFields = !scopes.isPending && (bundle.data !== undefined || also.length > 0);
  return (
    <ModuleDialog
      key="form"
      title={`Publish ${file.path}`}
      description="The files that it includes or fetches go along. You will see a review first."
      confirm={hasFields ? "Review" : undefined}
      onSubmit={() => review()}
      onClose={onClose}
    >
      {bundle.error && <Failure failure={bundle.error} />}
      {(bundle.isPending || scopes.isPending) && <Pending what="its files" request={bundle} />}
      {hasFields && (
        <PublishFields
          name={name}
          onName={setName}
          scopes={scopes.data ?? []}
          latest={latest?.shown.version}
          labels={labels}
          onLabels={(change) => setTyped({ ...typed, ...change })}
          files={Object.keys(bundle.data?.files ?? {})}
          also={also}
          onAlso={setAlso}
        />
      )}
    </ModuleDialog>
  );
}
