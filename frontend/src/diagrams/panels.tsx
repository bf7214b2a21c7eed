import { CircleAlert, Workflow } from "lucide-react";
import { useEffect } from "react";
import { Empty, Pending } from "../ui/Empty";
import { Prose } from "../ui/Prose";
import { useWorkbench } from "../workbench/context";
import { deferred } from "../workbench/deferred";
import { useDiagrams } from "./Diagrams";

// React Flow and the layout are fetched only once there is a diagram to show.
const Drawn = deferred(() => import("./DiagramPanel"), "Drawn");
export const DiagramChooser = deferred(() => import("./DiagramChooser"), "DiagramChooser");
export const SequencePanel = deferred(() => import("./SequencePanel"), "SequencePanel");

export function DiagramPanel() {
  const { diagrams } = useWorkbench();
  const { picture, trouble, error, files, file, isLong } = useDiagrams((state) => state);
  const willLayOut = picture ? picture.diagram.kind !== "blocks" : isLong && !files;
  useEffect(() => {
    // If it fails, so will the layout itself, which then says why.
    if (willLayOut) import("./layout/worker").then(({ warmUp }) => warmUp()).catch(() => {});
  }, [willLayOut]);
  if (picture) return <Drawn />;
  if (trouble) {
    return (
      <Empty
        icon={CircleAlert}
        title={
          trouble.place
            ? "The diagram will appear once the text can be read"
            : "This cannot be drawn"
        }
      >
        <Prose text={trouble.message} />
      </Empty>
    );
  }
  if (file && !files)
    return <Pending what="the diagram" request={{ error, refetch: diagrams.refetch }} />;
  return (
    <Empty icon={Workflow} title="Diagrams will appear here">
      <Prose text="Write control states, as in `if mode = Idle then mode := Busy`, a `do` block or a module." />
    </Empty>
  );
}

export const useHasModules = () =>
  useDiagrams(({ choices }) => choices.some(({ kind }) => kind === "modules"));
