import { Play } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { navigate } from "wouter/use-browser-location";
import { api, call } from "../api/client";
import type { Me } from "../api/types";
import { projectAddress } from "../projects/actions";
import { Button } from "../ui/Button";
import { ago } from "../ui/format";
import { useAction } from "../ui/useAction";
import { AudienceFields, VisibilityBadge } from "./AudienceFields";
import { askAgain, type ModuleDetails, ofModule, pageOf } from "./api";
import { CopyLine } from "./CopyLine";
import { ModuleDialog } from "./ModuleDialog";

/** The column beside a module's tabs: how to use it, and what there is to know at a glance. */
export function Facts({ module, me }: { module: ModuleDetails; me: Me | null }) {
  const { name, shown, usage, audience, dependencies, dependents } = module;
  const [isSharing, setSharing] = useState(false);
  const [tryIt, isTrying] = useAction(async () => {
    const params = ofModule(`${name}@${shown.version}`);
    const project = await call(api.POST("/api/v1/modules/{scope}/{name}/trials", { params }));
    navigate(projectAddress(project.id));
  });
  return (
    <div className="module-facts">
      {!shown.is_yanked && (
        <Fact title="Use it">
          <CopyLine label="Copy the line" text={usage} />
          {me?.person.handle && (
            <Button tone="primary" icon={Play} aria-disabled={isTrying} onClick={() => tryIt()}>
              Try it in a new project
            </Button>
          )}
        </Fact>
      )}
      {!shown.is_yanked && !name.startsWith("std/") && (
        <Fact title="From elsewhere">
          <CopyLine
            label="Copy the line with the full address"
            text={usage.replace('"', `"${location.origin}/m/`)}
          />
        </Fact>
      )}
      <Fact title="Readers">
        <p className="module-line">
          <VisibilityBadge visibility={audience.visibility} />
          <span className="spacer">{audience.teams?.join(", ")}</span>
          {module.may_publish && (
            <Button small aria-label="Change the readers" onClick={() => setSharing(true)}>
              Change
            </Button>
          )}
        </p>
      </Fact>
      <Fact title="Licence">{module.licence}</Fact>
      <Fact title="Published">
        {shown.publisher ? `${ago(shown.published_at)}, by ${shown.publisher}` : "With Lipari"}
      </Fact>
      <Fact title="Dependencies">
        <Addresses items={dependencies} />
      </Fact>
      <Fact title="Dependents">
        <Addresses items={dependents.map((each) => ({ address: each, module: each }))} />
      </Fact>
      {isSharing && <ReadersDialog module={module} onClose={() => setSharing(false)} />}
    </div>
  );
}

function Fact({ title, children }: { title: string; children: ReactNode }) {
  return (
    <section className="module-fact" aria-label={title}>
      <h2 className="eyebrow">{title}</h2>
      {children}
    </section>
  );
}

function Addresses({ items }: { items: ModuleDetails["dependencies"] }) {
  if (items.length === 0) return <span className="muted">None</span>;
  return (
    <ul>
      {items.map(({ address, module }) => (
        <li key={address}>
          {module ? (
            <Link href={pageOf(module, address.split("@")[1])} className="link">
              {address}
            </Link>
          ) : (
            address
          )}
        </li>
      ))}
    </ul>
  );
}

function ReadersDialog({ module, onClose }: { module: ModuleDetails; onClose: () => void }) {
  const [body, setBody] = useState(module.audience);
  async function save() {
    const params = ofModule(module.name);
    await call(api.PUT("/api/v1/modules/{scope}/{name}/audience", { params, body }));
    await askAgain();
    onClose();
  }
  return (
    <ModuleDialog
      title={`Who may read ${module.name}?`}
      description="This holds for all its versions, and for the runs that have fetched it."
      confirm="Save"
      onSubmit={save}
      onClose={onClose}
    >
      <AudienceFields name={module.name} value={body} onChange={setBody} />
    </ModuleDialog>
  );
}
