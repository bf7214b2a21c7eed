import { Trash2 } from "lucide-react";
import { PageHeading, Section } from "../accounts/parts";
import { usePeopleQuery } from "../accounts/requests";
import { api, call } from "../api/client";
import type { components } from "../api/schema";
import { IconButton } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { Entry } from "../ui/Entry";
import { count, formatNumber } from "../ui/format";
import { askToClear, retention } from "./clearing";
import { formatBytes, Meter } from "./Meter";
import { StoredRuns } from "./StoredRuns";

type Storage = components["schemas"]["Storage"];

const SHARES: Record<Storage["shares"][number]["kind"], [title: string, noun: string]> = {
  runs: ["Runs", "run"],
  files: ["Files", "file"],
  edits: ["Editing history", "edit"],
  versions: ["Versions", "version"],
  modules: ["Registry", "published version"],
};

export function ServerPage() {
  const request = usePeopleQuery(["storage"], () => call(api.GET("/api/v1/server/storage")));
  const storage = request.data;
  return (
    <>
      <PageHeading title="Server">
        What everyone keeps here. You see names and sizes, and nothing of what is inside.
      </PageHeading>
      {storage ? (
        <>
          <Totals storage={storage} />
          <Consumers storage={storage} />
        </>
      ) : (
        <Pending what="the storage" request={request} />
      )}
      <StoredRuns />
    </>
  );
}

function Totals({ storage }: { storage: Storage }) {
  const { database, bytes, free_bytes, shares } = storage;
  const free = free_bytes === null ? "" : `, and its disk has ${formatBytes(free_bytes)} free`;
  const content = shares.reduce((sum, share) => sum + share.bytes, 0);
  const figures = {
    Accounts: storage.accounts,
    Guests: storage.guests,
    Projects: storage.projects,
  };
  return (
    <Section title="Storage" about={`The ${database} database takes ${formatBytes(bytes)}${free}.`}>
      <dl className="storage-figures">
        {Object.entries(figures).map(([name, amount]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{formatNumber(amount)}</dd>
          </div>
        ))}
      </dl>
      <ul className="storage-shares">
        {shares.map((share) => {
          const [title, noun] = SHARES[share.kind];
          return (
            <li key={share.kind}>
              <span>
                {title} <span className="form-hint">{count(share.count, noun)}</span>
              </span>
              <Meter label={title} value={share.bytes} most={content} />
              <span>{formatBytes(share.bytes)}</span>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}

function Consumers({ storage: { consumers, kept_days } }: { storage: Storage }) {
  const about = `A run counts against whoever started it. ${retention(kept_days)}`;
  return (
    <Section title="Whose runs take the most room" about={about}>
      {consumers.length === 0 && <p className="muted">Nobody has started a run yet.</p>}
      <ul className="entries">
        {consumers.map((person) => {
          const used = `${formatBytes(person.bytes)} of ${formatBytes(person.most_bytes)}`;
          const params = { path: { person_id: person.id } };
          const clear = () =>
            askToClear(`Delete the runs of ${person.name}?`, () =>
              api.DELETE("/api/v1/server/people/{person_id}/runs", { params }),
            );
          return (
            <Entry
              key={person.id}
              mark={person}
              title={person.name}
              badge={person.bytes >= person.most_bytes ? "no room left" : !person.handle && "guest"}
              detail={`${count(person.runs, "run")} · ${used}`}
            >
              <Meter
                label={`Room used by ${person.name}`}
                value={person.bytes}
                most={person.most_bytes}
                isQuota
              />
              <IconButton
                label={`Delete the runs of ${person.name}`}
                icon={Trash2}
                onClick={clear}
              />
            </Entry>
          );
        })}
      </ul>
    </Section>
  );
}
