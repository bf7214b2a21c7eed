import { EditorView, lineNumbers } from "@codemirror/view";
import { useQuery } from "@tanstack/react-query";
import { FileLock } from "lucide-react";
import { useLayoutEffect, useRef } from "react";
import { reader } from "../editor/reader";
import { visits } from "../editor/visits";
import { wrapping } from "../editor/wrapping";
import { frozenQuery } from "../run/frozenText";
import { stepLights } from "../run/stepLights";
import { Button } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { Notice } from "../ui/Notice";
import { useWorkbench } from "../workbench/context";
import { breakpointGutter } from "./breakpoints/breakpointGutter";
import { traceLights } from "./tracing/traceLights";

/** A file as a run read it: one that has changed or gone since, was fetched, or came in a record. */
export function FrozenSource({ run, path }: { run: string; path: string }) {
  const { editors } = useWorkbench();
  const request = useQuery(frozenQuery(run, path));
  const back = (
    <Button small onClick={() => editors.showFrozen(null)}>
      Back to the files
    </Button>
  );
  return (
    <div className="pane">
      <Notice label="Frozen text" tone="neutral" icon={FileLock} actions={back}>
        <code>{path}</code> as this run read it.
      </Notice>
      {request.data === undefined ? (
        <Pending what={path} request={request} />
      ) : (
        <Reader path={path} text={request.data} />
      )}
    </div>
  );
}

function Reader({ path, text }: { path: string; text: string }) {
  const workbench = useWorkbench();
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const context = { workbench, file: { id: path, path }, isFrozen: true };
    const view = new EditorView({
      parent: parent.current as HTMLDivElement,
      doc: text,
      extensions: [
        reader(`Frozen text of ${path}`, path),
        // Breakpoints in a file of the project count the lines of its present text.
        workbench.connection.fileAt(path) ? [] : breakpointGutter(context),
        lineNumbers(),
        wrapping(),
        [stepLights, traceLights, visits].map((extension) => extension(context)),
      ],
    });
    workbench.editors.view = view;
    return () => {
      workbench.editors.view = null;
      view.destroy();
    };
  }, [workbench, path, text]);
  return <div ref={parent} className="editor is-frozen" />;
}
