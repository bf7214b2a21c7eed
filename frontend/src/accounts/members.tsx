import { X } from "lucide-react";
import { Button, IconButton } from "../ui/Button";
import { Entry } from "../ui/Entry";
import { Form, Select, type Values } from "../ui/Form";
import { PersonField } from "./fields";
import { change, changeOrToast } from "./requests";
import type { Member } from "./types";

/** How the members of a project or a team get their roles. */
export interface Roles {
  /** Pairs of a role and its name. The first is the usual one. */
  options: [string, string][];
  give: (handle: string, role: string) => Parameters<typeof change>[0];
}

export function NewMember({ roles }: { roles: Roles }) {
  async function add(value: Values, form: HTMLFormElement) {
    await change(roles.give(value("handle"), value("role")));
    form.reset();
  }
  return (
    <Form label="New member" className="in-a-row" submit={add}>
      <PersonField />
      <Select label="Their role" name="role" options={roles.options} />
      <Button type="submit">Add</Button>
    </Form>
  );
}

interface MemberRowProps {
  member: Pick<Member, "id" | "name" | "handle"> & { role: string };
  roles: Roles;
  isMe: boolean;
  mayChange: boolean;
  onRemove: () => unknown;
}

export function MemberRow({ member, roles, isMe, mayChange, onRemove }: MemberRowProps) {
  const { name, handle, role } = member;
  return (
    <Entry mark={member} title={name} badge={isMe && "you"} detail={`@${handle}`}>
      {mayChange ? (
        <>
          <Select
            label={`Role of ${name}`}
            options={roles.options}
            value={role}
            onChange={({ target }) => changeOrToast(roles.give(handle ?? "", target.value))}
          />
          <IconButton label={`Remove ${name}`} icon={X} onClick={onRemove} />
        </>
      ) : (
        <span className="muted">{new Map(roles.options).get(role)}</span>
      )}
    </Entry>
  );
}
