import { CircleUser, Server, Trash2, Users } from "lucide-react";
import type { Identity } from "./types";

/** The pages of settings that this person has. */
export const placesOf = (person: Identity) => [
  { title: "Account", href: "/account", icon: CircleUser },
  { title: "Teams", href: "/teams", icon: Users },
  ...(person.owns_server ? [{ title: "People", href: "/people", icon: Server }] : []),
  { title: "Bin", href: "/bin", icon: Trash2 },
];
