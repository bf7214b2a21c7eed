import { Users } from "lucide-react";
import { Link } from "wouter";
import { navigate } from "wouter/use-browser-location";
import { NameAndHandle } from "../accounts/fields";
import { PageHeading, Section } from "../accounts/parts";
import { useTeams } from "../accounts/requests";
import { api, call } from "../api/client";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { Entry } from "../ui/Entry";
import { Form, type Values } from "../ui/Form";

async function createTeam(value: Values) {
  const body = { name: value("name"), handle: value("handle") };
  navigate(`/teams/${(await call(api.POST("/api/v1/teams", { body }))).id}`);
}

export function TeamsPage() {
  const request = useTeams();
  return (
    <>
      <PageHeading title="Teams">
        A team owns projects and modules together, so that they outlast any one member.
      </PageHeading>
      <Section title="Your teams">
        {!request.data && <Pending what="your teams" request={request} />}
        {request.data?.length === 0 && (
          <Empty icon={Users} title="You are in no team yet">
            Start one below, or ask a team’s admin to add you.
          </Empty>
        )}
        <ul className="entries">
          {request.data?.map(({ id, name, handle, role }) => (
            <Entry
              key={id}
              mark={Users}
              title={
                <Link href={`/teams/${id}`} className="link">
                  {name}
                </Link>
              }
              badge={role === "admin" && role}
              detail={`@${handle}`}
            />
          ))}
        </ul>
      </Section>
      <Section title="New team">
        <Form label="Name and handle of the team" submit={createTeam}>
          <NameAndHandle hint="Its modules are published under this. It cannot be changed." />
          <div className="form-buttons">
            <Button type="submit" tone="primary">
              Create team
            </Button>
          </div>
        </Form>
      </Section>
    </>
  );
}
