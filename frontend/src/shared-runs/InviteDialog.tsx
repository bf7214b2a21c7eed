import { useStore } from "zustand";
import { api, call, ofRun } from "../api/client";
import type { Person } from "../api/types";
import { Avatar } from "../presence/Avatar";
import { othersAmong } from "../presence/Presence";
import { useColleagues } from "../presence/useColleagues";
import { Pending } from "../ui/Empty";
import { FormDialog } from "../ui/FormDialog";
import { useConnection, useRunner, useWorkbench } from "../workbench/context";
import "./shared-runs.css";

export default function InviteDialog({ run, close }: { run: string; close: () => void }) {
  const { me, sharedRuns } = useWorkbench();
  const isPrivate = useRunner((state) => state.run?.is_private);
  const shared = useStore(sharedRuns.store, ({ all }) => all.find((each) => each.run === run));
  const peers = useConnection((state) => state.peers);
  const here = othersAmong(peers, me.person.id).map(({ person }) => person);
  const colleagues = useColleagues();
  const away: Person[] = colleagues.data?.filter(({ id }) => !here.some((p) => p.id === id)) ?? [];
  const privacy = isPrivate ? " Everyone in the project will be able to open your run." : "";

  async function invite(form: FormData) {
    const body = { people: form.getAll("person") as string[] };
    if (body.people.length === 0) throw new Error("Choose someone to invite.");
    await call(api.POST("/api/v1/runs/{run_id}/sharing", { params: ofRun(run), body }));
    close();
  }

  return (
    <FormDialog
      title="Invite others into this run"
      description={`They see the same step, live. One person at a time has control, and can hand it over.${privacy}`}
      confirm="Invite"
      onSubmit={invite}
      onClose={close}
    >
      <ul className="invitees">
        {[...here, ...away].map((person) => (
          <li key={person.id}>
            <label>
              <input
                type="checkbox"
                name="person"
                value={person.id}
                defaultChecked={here.includes(person) || shared?.invited.includes(person.id)}
              />
              <Avatar person={person} small />
              <span className="truncate spacer">{person.name}</span>
              {here.includes(person) && <span className="badge accent">here now</span>}
            </label>
          </li>
        ))}
      </ul>
      {!colleagues.data && <Pending what="the people" request={colleagues} />}
      {colleagues.data && here.length + away.length === 0 && (
        <p>There is nobody to invite yet. Share the project first.</p>
      )}
    </FormDialog>
  );
}
