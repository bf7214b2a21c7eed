import { Users, X } from "lucide-react";
import { Link } from "wouter";
import { PersonField } from "../accounts/fields";
import { change, changeOrToast } from "../accounts/requests";
import type { Member, Role } from "../accounts/types";
import { api, ofProject } from "../api/client";
import { Button, IconButton } from "../ui/Button";
import { Entry } from "../ui/Entry";
import { Form, Select, type Values } from "../ui/Form";
import { useProject, useWorkbench } from "../workbench/context";
import { ROLES, roleOptions } from "./roles";

const OPTIONS = roleOptions("editor", "commenter", "viewer", "owner");

export function Members({ members }: { members: Member[] }) {
  const { person } = useWorkbench().me;
  const { id, owner, role } = useProject();
  const isOwner = role === "owner";
  const setting = (handle: string | null, role: string) =>
    api.PUT("/api/v1/projects/{project_id}/members", {
      params: ofProject(id),
      body: { handle: handle ?? "", role: role as Role },
    });
  const removing = (person_id: string) =>
    api.DELETE("/api/v1/projects/{project_id}/members/{person_id}", {
      params: { path: { project_id: id, person_id } },
    });
  async function add(value: Values, form: HTMLFormElement) {
    await change(setting(value("handle"), value("role")));
    form.reset();
  }

  return (
    <section aria-labelledby="share-people">
      <h3 id="share-people" className="eyebrow">
        People
      </h3>
      {isOwner && (
        <Form label="New member" className="in-a-row" submit={add}>
          <PersonField />
          <Select label="Their role" name="role" options={OPTIONS} />
          <Button type="submit">Add</Button>
        </Form>
      )}
      {isOwner && person.owns_server && (
        <p className="form-hint">
          No account yet?{" "}
          <Link href="/people" className="link in-text">
            Invite them
          </Link>
        </p>
      )}
      <ul className="entries">
        <Entry
          mark={owner.is_team ? Users : owner}
          title={owner.name}
          badge={owner.id === person.id && "you"}
          detail={`@${owner.handle}${owner.is_team ? " · Every member of the team can edit" : ""}`}
        >
          <span className="muted">Owner</span>
        </Entry>
        {members.map((member) => (
          <Entry
            key={member.id}
            mark={member}
            title={member.name}
            badge={member.id === person.id && "you"}
            detail={`@${member.handle}`}
          >
            {isOwner && member.id !== person.id ? (
              <>
                <Select
                  label={`Role of ${member.name}`}
                  options={OPTIONS}
                  value={member.role}
                  onChange={({ target }) => changeOrToast(setting(member.handle, target.value))}
                />
                <IconButton
                  label={`Remove ${member.name}`}
                  icon={X}
                  onClick={() => changeOrToast(removing(member.id))}
                />
              </>
            ) : (
              <span className="muted">{ROLES[member.role].name}</span>
            )}
          </Entry>
        ))}
      </ul>
    </section>
  );
}
