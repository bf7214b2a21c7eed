import { Link2 } from "lucide-react";
import { daysIn, expiry, LifetimeSelect } from "../accounts/lifetimes";
import { LocalOnly } from "../accounts/parts";
import { change } from "../accounts/requests";
import type { ShareLink } from "../accounts/types";
import { api, ofProject } from "../api/client";
import { ask } from "../ui/ask";
import { Button } from "../ui/Button";
import { CopyField } from "../ui/CopyField";
import { Entry } from "../ui/Entry";
import { Form, Select, type Values } from "../ui/Form";
import { count } from "../ui/format";
import { useProject } from "../workbench/context";
import { ROLES, roleOptions } from "./roles";
import { SHARE_PREFIX } from "./ShareArrival";

export function Links({ links, address }: { links: ShareLink[]; address: string }) {
  const { id, role } = useProject();
  const isOwner = role === "owner";
  if (!isOwner && links.length === 0) return null;

  function create(value: Values) {
    const body = { role: value("role") as ShareLink["role"], days: daysIn(value) };
    return change(api.POST("/api/v1/projects/{project_id}/links", { params: ofProject(id), body }));
  }

  function askToRevoke(link: ShareLink) {
    const params = { path: { project_id: id, link_id: link.id } };
    ask({
      title: "Revoke this link?",
      description: "It stops working, and everyone who came by it loses the project at once.",
      confirm: "Revoke",
      danger: true,
      submit: () => change(api.DELETE("/api/v1/projects/{project_id}/links/{link_id}", { params })),
    });
  }

  return (
    <section aria-labelledby="share-links">
      <h3 id="share-links" className="eyebrow">
        Anyone with a link, even without an account
      </h3>
      {isOwner && (
        <Form label="New link" className="in-a-row new-link" submit={create}>
          <Select
            label="Role of the link"
            name="role"
            options={roleOptions("viewer", "commenter", "editor")}
          />
          <LifetimeSelect days="" />
          <Button type="submit" tone={links.length === 0 ? "primary" : undefined} icon={Link2}>
            Create link
          </Button>
        </Form>
      )}
      {links.length > 0 && (
        <>
          <ul className="entries">
            {links.map((link) => (
              <Entry
                key={link.id}
                mark={Link2}
                title={`Can ${ROLES[link.role].may}`}
                detail={`${expiry(link.expires_at)} · ${count(link.opened_by, "visitor")}`}
              >
                {isOwner && (
                  <Button small onClick={() => askToRevoke(link)}>
                    Revoke
                  </Button>
                )}
                <CopyField
                  label={`${ROLES[link.role].name} link`}
                  text={`${address}#${SHARE_PREFIX}${link.secret}`}
                />
              </Entry>
            ))}
          </ul>
          <LocalOnly />
        </>
      )}
    </section>
  );
}
