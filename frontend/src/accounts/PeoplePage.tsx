import { Ban, Ellipsis, KeyRound, Mail, UserCheck } from "lucide-react";
import { useState } from "react";
import { api, call } from "../api/client";
import { ask } from "../ui/ask";
import { Button, IconButton } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { Entry } from "../ui/Entry";
import { Field, Form, Select, type Values } from "../ui/Form";
import { onDay } from "../ui/format";
import { Menu, MenuItem } from "../ui/Menu";
import { toastFailure } from "../ui/toast";
import { expiry } from "./lifetimes";
import { LocalOnly, PageHeading, Secret, Section } from "./parts";
import { change, changeOrToast, useEntrance, usePeopleQuery, useTeams } from "./requests";
import type { Resident } from "./types";

export function PeoplePage() {
  const request = usePeopleQuery(["server"], () => call(api.GET("/api/v1/server/people")));
  const isOpen = useEntrance().data?.open_sign_up;
  const teams = useTeams().data?.filter(({ role }) => role === "admin") ?? [];
  const [issued, setIssued] = useState<{ note: string; secret: string }>();

  async function invite(value: Values, form: HTMLFormElement) {
    const body = { note: value("note"), team: value("team") || null };
    const { secret } = await change(api.POST("/api/v1/server/invitations", { body }));
    setIssued({ note: body.note, secret });
    form.reset();
  }

  function withdraw(invitation_id: string) {
    const params = { path: { invitation_id } };
    setIssued(undefined);
    void changeOrToast(api.DELETE("/api/v1/server/invitations/{invitation_id}", { params }));
  }

  const teamOptions = teams.map(({ id, name }): [string, string] => [id, `In ${name}`]);
  return (
    <>
      <PageHeading title="People">
        You own this server.{" "}
        {isOpen ? "Anyone who reaches it can make an account." : "Others join by invitation."}
      </PageHeading>
      <Section title="Invitations" about="Each link makes one account, within 14 days.">
        <Form label="New invitation" className="in-a-row" submit={invite}>
          <Field label="Whom it is for" name="note" placeholder="A name, for your own list" />
          {teams.length > 0 && (
            <Select label="Team" name="team" options={[["", "In no team"], ...teamOptions]} />
          )}
          <Button type="submit" tone="primary">
            Invite
          </Button>
        </Form>
        {issued && (
          <>
            <Secret
              label="Invitation link"
              text={`${location.origin}/join#${issued.secret}`}
              advice={`Send this link to ${issued.note}.`}
            />
            <LocalOnly />
          </>
        )}
        <ul className="entries">
          {request.data?.invitations.map(({ id, note, team, expires_at }) => (
            <Entry
              key={id}
              mark={Mail}
              title={note}
              detail={`${team ? `Joins ${team} · ` : ""}${expiry(expires_at)}`}
            >
              <Button small onClick={() => withdraw(id)}>
                Withdraw
              </Button>
            </Entry>
          ))}
        </ul>
      </Section>
      <Section title="Accounts">
        {!request.data && <Pending what="the accounts" request={request} />}
        <ul className="entries">
          {request.data?.people.map((person) => (
            <ResidentEntry key={person.id} person={person} />
          ))}
        </ul>
      </Section>
    </>
  );
}

function ResidentEntry({ person }: { person: Resident }) {
  const [secret, setSecret] = useState<string>();
  const params = { path: { person_id: person.id } };
  const suspending = (is_suspended: boolean) =>
    api.PATCH("/api/v1/server/people/{person_id}", { params, body: { is_suspended } });
  const reset = () =>
    call(api.POST("/api/v1/server/people/{person_id}/reset", { params })).then(
      (issued) => setSecret(issued.secret),
      toastFailure,
    );
  const askToSuspend = () =>
    ask({
      title: `Suspend ${person.name}?`,
      description: "They are signed out everywhere, and lose their API tokens. Their work stays.",
      confirm: "Suspend",
      danger: true,
      submit: () => change(suspending(true)).then(() => setSecret(undefined)),
    });
  return (
    <Entry
      mark={person}
      title={person.name}
      badge={person.owns_server ? "server’s owner" : person.is_suspended && "suspended"}
      detail={`@${person.handle} · Joined on ${onDay(person.created_at)}`}
    >
      <Menu trigger={<IconButton label={`Actions for ${person.name}`} icon={Ellipsis} />}>
        {person.is_suspended ? (
          <MenuItem icon={UserCheck} onSelect={() => changeOrToast(suspending(false))}>
            Let in again
          </MenuItem>
        ) : (
          <MenuItem icon={KeyRound} onSelect={reset}>
            Make a password reset link
          </MenuItem>
        )}
        {!person.owns_server && !person.is_suspended && (
          <MenuItem icon={Ban} danger onSelect={askToSuspend}>
            Suspend…
          </MenuItem>
        )}
      </Menu>
      {secret && (
        <Secret
          label="Reset link"
          text={`${location.origin}/reset#${secret}`}
          advice={`With this link, ${person.name} can choose a new password, within a day.`}
        />
      )}
    </Entry>
  );
}
