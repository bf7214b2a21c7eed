import { Dialog } from "radix-ui";
import { type FormEvent, useState } from "react";
import { useStore } from "zustand";
import { api, call, ofRun } from "../api/client";
import type { Person } from "../api/types";
import { Avatar } from "../presence/Avatar";
import { othersAmong } from "../presence/Presence";
import { useColleagues } from "../presence/useColleagues";
import { Button } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { useFocusReturn } from "../ui/useFocusReturn";
import { useConnection, useRunner, useWorkbench } from "../workbench/context";
import "./shared-runs.css";

export default function InviteDialog({ run, close }: { run: string; close: () => void }) {
  const { me, sharedRuns } = useWorkbench();
  const returnFocus = useFocusReturn();
  const isPrivate = useRunner((state) => state.run?.is_private);
  const shared = useStore(sharedRuns.store, ({ all }) => all.find((each) => each.run === run));
  const peers = useConnection((state) => state.peers);
  const here = othersAmong(peers, me.person.id).map(({ person }) => person);
  const colleagues = useColleagues();
  const away: Person[] = colleagues.data?.filter(({ id }) => !here.some((p) => p.id === id)) ?? [];
  const [error, setError] = useState<string>();

  async function invite(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    const body = { people: new FormData(event.currentTarget).getAll("person") as string[] };
    try {
      if (body.people.length === 0) throw new Error("Choose someone to invite.");
      await call(api.POST("/api/v1/runs/{run_id}/sharing", { params: ofRun(run), body }));
      close();
    } catch (failure) {
      setError((failure as Error).message);
    }
  }

  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className="dialog" onCloseAutoFocus={returnFocus}>
          <form className="dialog-form" onSubmit={invite}>
            <Dialog.Title>Invite others into this run</Dialog.Title>
            <Dialog.Description className="muted">
              They see the same step, live. One person at a time has control, and can hand it over.
              {isPrivate && " Everyone in the project will be able to open your run."}
            </Dialog.Description>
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
            {error && (
              <p className="field-error" role="alert">
                {error}
              </p>
            )}
            <div className="dialog-buttons">
              <Button onClick={close}>Cancel</Button>
              <Button type="submit" tone="primary">
                Invite
              </Button>
            </div>
          </form>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
