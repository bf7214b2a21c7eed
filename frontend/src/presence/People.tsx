import { Eye } from "lucide-react";
import { useStore } from "zustand";
import { useShallow } from "zustand/react/shallow";
import type { Person } from "../api/types";
import { useCommands } from "../commands/registry";
import { Button } from "../ui/Button";
import { Menu, MenuItem } from "../ui/Menu";
import { Notice } from "../ui/Notice";
import { useNarrow } from "../ui/useNarrow";
import { useConnection, useWorkbench } from "../workbench/context";
import { Avatar, namesOf } from "./Avatar";
import { othersAmong } from "./Presence";

const MOST_FACES = 4;
const MOST_FACES_ON_A_FILE = 3;

function useFollowed() {
  return useStore(useWorkbench().presence.store, ({ followed }) => followed);
}

/** Who else has the project open. A click on someone follows them. */
export function People() {
  const { connection, me, presence } = useWorkbench();
  const followed = useFollowed();
  const others = useConnection(useShallow(({ peers }) => othersAmong(peers, me.person.id)));
  const room = useNarrow() ? 1 : MOST_FACES;
  const people = others.map(({ person, at }) => {
    const path = connection.fileWithId(at.file)?.path;
    const isFollowed = person.id === followed;
    const toggle = () => presence.follow(isFollowed ? null : person.id);
    return { person, isFollowed, toggle, where: path ? `, in ${path}` : "" };
  });
  useCommands(
    people.map(({ person, isFollowed, toggle }) => ({
      title: `${isFollowed ? "Stop following" : "Follow"} ${person.name}`,
      group: "People",
      run: toggle,
    })),
  );
  if (people.length === 0) return null;
  const rest = people.slice(room);
  return (
    <section className="faces" aria-label="People here">
      {people.slice(0, room).map(({ person, isFollowed, toggle, where }) => (
        <button
          key={person.id}
          type="button"
          aria-label={`Follow ${person.name}${where}`}
          title={`Follow ${person.name}${where}`}
          aria-pressed={isFollowed}
          onClick={toggle}
        >
          <Avatar person={person} />
        </button>
      ))}
      {rest.length > 0 && (
        <Menu
          trigger={
            <button type="button" className="face more" aria-label={`+${rest.length} more here`}>
              +{rest.length}
            </button>
          }
        >
          <div className="faces-rest">
            {rest.map(({ person, toggle, where }) => (
              <MenuItem key={person.id} icon={Eye} onSelect={toggle}>
                Follow {person.name}
                {where}
              </MenuItem>
            ))}
          </div>
        </Menu>
      )}
    </section>
  );
}

/** Beside a file's name: who else has it in front of them. */
export function PeopleIn({ file }: { file: string }) {
  const { me } = useWorkbench();
  // As text, so that a cursor's move does not draw the list of files again.
  const spelled = useConnection(({ peers }) => {
    const inFile = peers.filter(({ at }) => at.file === file);
    return JSON.stringify(othersAmong(inFile, me.person.id).map(({ person }) => person));
  });
  const people: Person[] = JSON.parse(spelled);
  if (people.length === 0) return null;
  const label = `${namesOf(people)} ${people.length > 1 ? "are" : "is"} here`;
  return (
    <span className="faces" role="img" aria-label={label} title={label}>
      {people.slice(0, MOST_FACES_ON_A_FILE).map((person) => (
        <Avatar key={person.id} person={person} small />
      ))}
    </span>
  );
}

export function FollowNotice() {
  const { presence } = useWorkbench();
  const followed = useFollowed();
  const name = useConnection(() => presence.pageOf(followed)?.person.name);
  if (!followed) return null;
  const stop = (
    <Button small onClick={() => presence.follow(null)}>
      Stop following
    </Button>
  );
  return (
    <Notice label="Following" tone="accent" icon={Eye} actions={stop}>
      {name ? `You are following ${name}.` : "The person whom you follow is away."}
    </Notice>
  );
}
