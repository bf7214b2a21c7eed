import { CircleUser, Contact, Server, Trash2, Users } from "lucide-react";
import type { Identity } from "./types";

const OWNERS_PLACES = [
  { title: "People", href: "/people", icon: Contact },
  { title: "Server", href: "/server", icon: Server },
];

/** The pages of settings that this person has. */
export const placesOf = (person: Identity) => [
  { title: "Account", href: "/account", icon: CircleUser },
  { title: "Teams", href: "/teams", icon: Users },
  ...(person.owns_server ? OWNERS_PLACES : []),
  { title: "Bin", href: "/bin", icon: Trash2 },
];
