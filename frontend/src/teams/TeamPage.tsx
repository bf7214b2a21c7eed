import { FolderOpen } from "lucide-react";
import { Link } from "wouter";
import { navigate } from "wouter/use-browser-location";
import { MemberRow, NewMember, type Roles } from "../accounts/members";
import { PageHeading, Section } from "../accounts/parts";
import { change, changeOrToast, usePeopleQuery } from "../accounts/requests";
import type { Identity, Team } from "../accounts/types";
import { api, call } from "../api/client";
import { projectAddress } from "../projects/actions";
import { ask } from "../ui/ask";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { Entry } from "../ui/Entry";
import { ago, count } from "../ui/format";

const ROLES: [Team["role"], string][] = [
  ["member", "Member"],
  ["admin", "Admin"],
];

const ofTeam = (id: string) => ({ path: { team_id: id } });

export function TeamPage({ id, person }: { id: string; person: Identity }) {
  const request = usePeopleQuery(["teams", id], () =>
    call(api.GET("/api/v1/teams/{team_id}", { params: ofTeam(id) })),
  );
  const team = request.data;
  if (!team || request.error) return <Pending what="the team" request={request} />;
  return (
    <>
      <PageHeading title={team.name}>
        @{team.handle} · {count(team.members.length, "member")}
      </PageHeading>
      <Members team={team} person={person} />
      <Projects team={team} />
      <div className="form-buttons">
        {team.role === "admin" && <Button onClick={() => askToRename(team)}>Rename…</Button>}
        <Button onClick={() => askToLeave(team)}>Leave the team…</Button>
        {team.role === "admin" && (
          <Button onClick={() => askToDelete(team)}>Delete the team…</Button>
        )}
      </div>
    </>
  );
}

function Members({ team, person }: { team: Team; person: Identity }) {
  const isAdmin = team.role === "admin";
  const roles: Roles = {
    options: ROLES,
    give: (handle, role) =>
      api.PUT("/api/v1/teams/{team_id}/members", {
        params: ofTeam(team.id),
        body: { handle, role: role as Team["role"] },
      }),
  };
  const removing = (person_id: string) =>
    api.DELETE("/api/v1/teams/{team_id}/members/{person_id}", {
      params: { path: { team_id: team.id, person_id } },
    });
  return (
    <Section
      title="Members"
      about="Members edit the team’s projects. Admins also share and delete them, and run the team."
    >
      {isAdmin && <NewMember roles={roles} />}
      <ul className="entries">
        {team.members.map((member) => (
          <MemberRow
            key={member.id}
            member={member}
            roles={roles}
            isMe={member.id === person.id}
            mayChange={isAdmin}
            onRemove={() =>
              member.id === person.id ? askToLeave(team) : changeOrToast(removing(member.id))
            }
          />
        ))}
      </ul>
    </Section>
  );
}

function Projects({ team }: { team: Team }) {
  const request = usePeopleQuery(["projects"], () => call(api.GET("/api/v1/projects")));
  const projects = request.data?.filter(({ owner }) => owner.id === team.id);
  return (
    <Section title="Projects">
      {!projects && <Pending what="the projects" request={request} />}
      {projects?.length === 0 && (
        <Empty icon={FolderOpen} title="The team has no projects yet">
          Open one of yours, and choose Share, then Transfer.
        </Empty>
      )}
      <ul className="entries">
        {projects?.map(({ id, name, file_count, changed_at }) => (
          <Entry
            key={id}
            mark={FolderOpen}
            title={
              <Link href={projectAddress(id)} className="link">
                {name}
              </Link>
            }
            detail={`${count(file_count, "file")} · ${ago(changed_at)}`}
          />
        ))}
      </ul>
    </Section>
  );
}

function askToRename({ id, name }: Team) {
  ask({
    title: "Rename the team",
    description: "Its handle stays as it is.",
    field: { label: "Name", value: name },
    confirm: "Rename",
    submit: (name) =>
      change(api.PATCH("/api/v1/teams/{team_id}", { params: ofTeam(id), body: { name } })),
  });
}

function askToLeave({ id, name }: Team) {
  ask({
    title: `Leave ${name}?`,
    description: "You lose its projects, until an admin adds you again.",
    confirm: "Leave",
    danger: true,
    async submit() {
      await call(api.POST("/api/v1/teams/{team_id}/leave", { params: ofTeam(id) }));
      navigate("/teams");
    },
  });
}

function askToDelete({ id, name }: Team) {
  ask({
    title: `Delete ${name}?`,
    description: "Nobody can have its handle again. This cannot be undone.",
    confirm: "Delete",
    danger: true,
    async submit() {
      await call(api.DELETE("/api/v1/teams/{team_id}", { params: ofTeam(id) }));
      navigate("/teams");
    },
  });
}
