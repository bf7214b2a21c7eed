import type { Role } from "../accounts/types";
import type { Run } from "../api/types";
import type { Workbench } from "../workbench/Workbench";

export const ROLES: Record<Role, { name: string; may: string }> = {
  viewer: { name: "Viewer", may: "read and run" },
  commenter: { name: "Commenter", may: "read, run and comment" },
  editor: { name: "Editor", may: "edit" },
  owner: { name: "Owner", may: "edit, share and delete" },
};

export const roleOptions = (...roles: Role[]) =>
  roles.map((role): [string, string] => [role, ROLES[role].name]);

/** Only decides what the page offers. The server decides what happens. */
export const mayEdit = (project: { role: Role } | null) =>
  project?.role === "owner" || project?.role === "editor";

/** Whether this person may move, name and delete the run. */
export const mayDrive = ({ connection, me }: Workbench, run: Run) =>
  mayEdit(connection.store.getState().project) || run.started_by.id === me.person.id;
