import type { Place } from "../api/types";
import { useRunner, useWorkbench } from "../workbench/context";

interface PlaceLinkProps {
  place: Place;
  /** The place is in the present text, not in the text that the selected run read. */
  isPresent?: boolean;
}

export function PlaceLink({ place, isPresent }: PlaceLinkProps) {
  const { editors, selection } = useWorkbench();
  const isInMainFile = useRunner(({ run }) => run?.path === place.file);
  const where = isInMainFile && !isPresent ? place.rule : place.file.replace("registry://", "");
  const text = `${where ? `${where}, line` : "Line"} ${place.line}`;
  // A built-in library, such as `<TimeLibrary>`, is no file to go to.
  if (isPresent && place.file.startsWith("<")) return <span>{text}</span>;
  const run = () => (isPresent ? undefined : (selection.current.run ?? undefined));
  return (
    <button type="button" className="link" onClick={() => editors.reveal(place, run())}>
      {text}
    </button>
  );
}
