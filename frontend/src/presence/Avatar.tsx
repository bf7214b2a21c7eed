import type { Person } from "../api/types";
import "./presence.css";

const COLOURS = 8;

/** The class that gives `--person` this person's colour, the same on every page. */
export function colourOf({ id }: Person) {
  return `person-${[...id].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % COLOURS}`;
}

/** For where the name is said as well. */
export function Avatar({ person, small }: { person: Person; small?: boolean }) {
  const initial = [...person.name][0]?.toUpperCase();
  const className = `face ${colourOf(person)}${small ? " small" : ""}`;
  return <span className={className} data-initial={initial} aria-hidden />;
}

export const namesOf = (people: Person[]) =>
  new Intl.ListFormat("en").format(people.map(({ name }) => name));
