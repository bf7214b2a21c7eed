import { Users } from "lucide-react";
import { Link } from "wouter";
import { MemberRow, NewMember, type Roles } from "../accounts/members";
import { changeOrToast } from "../accounts/requests";
import type { Member, Role } from "../accounts/types";
import { api, ofProject } from "../api/client";
import { Entry } from "../ui/Entry";
import { useProject, useWorkbench } from "../workbench/context";
import { roleOptions } from "./roles";

const OPTIONS = roleOptions("editor", "commenter", "viewer", "owner");

export function Members({ members }: { members: Member[] }) {
  const { person } = useWorkbench().me;
  const { id, owner, role } = useProject();
  const isOwner = role === "owner";
  const roles: Roles = {
    options: OPTIONS,
    give: (handle, role) =>
      api.PUT("/api/v1/projects/{project_id}/members", {
        params: ofProject(id),
        body: { handle, role: role as Role },
      }),
  };
  const removing = (person_id: string) =>
    api.DELETE("/api/v1/projects/{project_id}/members/{person_id}", {
      params: { path: { project_id: id, person_id } },
    });

  return (
    <section aria-labelledby="share-people">
      <h3 id="share-people" className="eyebrow">
        People
      </h3>
      {isOwner && <NewMember roles={roles} />}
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
          <MemberRow
            key={member.id}
            member={member}
            roles={roles}
            isMe={member.id === person.id}
            mayChange={isOwner && member.id !== person.id}
            onRemove={() => changeOrToast(removing(member.id))}
          />
        ))}
      </ul>
    </section>
  );
}
