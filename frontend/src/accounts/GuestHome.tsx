import { FolderOpen } from "lucide-react";
import { Link } from "wouter";
import { api, call } from "../api/client";
import { MessagePage } from "../app/MessagePage";
import { projectAddress } from "../projects/actions";
import { Pending } from "../ui/Empty";
import { Entry } from "../ui/Entry";
import { usePeopleQuery } from "./requests";
import { SignIn } from "./SignIn";

export function GuestHome() {
  const request = usePeopleQuery(["shared"], () => call(api.GET("/api/v1/projects")));
  if (request.data?.length === 0) return <SignIn />;
  return (
    <MessagePage title="Shared with you">
      <p>You are here as a guest. Projects of your own need an account.</p>
      {!request.data && <Pending what="the projects" request={request} />}
      <ul className="entries">
        {request.data?.map(({ id, name, owner, role }) => (
          <Entry
            key={id}
            mark={FolderOpen}
            title={
              <Link href={projectAddress(id)} className="link">
                {name}
              </Link>
            }
            badge={role}
            detail={`From ${owner.name}`}
          />
        ))}
      </ul>
      <Link href="/welcome" className="button">
        Sign in
      </Link>
    </MessagePage>
  );
}
