import { LogIn, LogOut, Pencil } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { navigate } from "wouter/use-browser-location";
import { useMe } from "../api/me";
import { useCommands } from "../commands/registry";
import { Avatar } from "../presence/Avatar";
import { Menu, MenuItem } from "../ui/Menu";
import { askForGuestName, askToEndVisit, askToSignOut } from "./actions";
import { entranceAddress } from "./entering";
import { placesOf } from "./places";
import type { Identity } from "./types";

function choicesOf(person: Identity) {
  if (!person.handle) {
    return [
      { title: "Change your name…", icon: Pencil, run: () => askForGuestName(person.name) },
      { title: "Sign in", icon: LogIn, run: () => navigate(entranceAddress("/welcome")) },
      { title: "End your visit…", icon: LogOut, run: askToEndVisit },
    ];
  }
  return [
    ...placesOf(person).map(({ href, ...place }) => ({ ...place, run: () => navigate(href) })),
    { title: "Sign out", icon: LogOut, run: askToSignOut },
  ];
}

export function UserMenu() {
  const person = useMe().data?.person;
  const choices = person ? choicesOf(person) : [];
  useCommands(choices.map(({ title, run }) => ({ title, run, group: "You" })));
  if (!person) return null;
  const trigger = (
    <button type="button" className="user-button" aria-label="Your account" title={person.name}>
      <Avatar person={person} />
    </button>
  );
  return (
    <Menu trigger={trigger}>
      <DropdownMenu.Label className="user-heading">
        <strong className="truncate">{person.name}</strong>
        <span className="muted truncate">{person.handle ? `@${person.handle}` : "A guest"}</span>
      </DropdownMenu.Label>
      {choices.map(({ title, icon, run }) => (
        <MenuItem key={title} icon={icon} onSelect={run}>
          {title}
        </MenuItem>
      ))}
    </Menu>
  );
}
