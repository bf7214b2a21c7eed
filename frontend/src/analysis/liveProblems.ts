import { type Action, type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorView } from "@codemirror/view";
import { ySyncAnnotation } from "y-codemirror.next";
import { type EditorContext, follow } from "../editor/follow";
import { rangeOf } from "../editor/positions";
import { isSource } from "../files/kinds";
import { applyFix } from "../language/commands";
import { cursorIn } from "../language/consult";
import { proseElement } from "../ui/Prose";

/** Squiggles and gutter marks. The editor moves them along with edits until new ones come. */
export function liveProblems({ workbench, file }: EditorContext) {
  const { analyser, connection } = workbench;
  const action = (title: string): Action => ({
    name: title.replaceAll("`", ""),
    apply(view, from) {
      view.focus();
      void applyFix(workbench, cursorIn(file.path, view.state, from), title);
    },
  });
  return [
    EditorView.updateListener.of(({ transactions }) => {
      const isOwn = transactions.some((t) => t.docChanged && !t.annotation(ySyncAnnotation));
      if (isOwn && isSource(file.path)) void analyser.typed(file);
    }),
    lintGutter({ markerFilter: (all) => all.filter(({ severity }) => severity !== "hint") }),
    follow([analyser.store], (view) => {
      const { problems, revision } = analyser.store.getState();
      if (!problems || revision !== connection.store.getState().revision) return;
      const diagnostics = problems
        .filter(({ place }) => place.file === file.path)
        .map<Diagnostic>(({ place, severity, message, fixes }) => ({
          ...rangeOf(view.state.doc, place),
          severity,
          message,
          renderMessage: () => proseElement(message),
          actions: view.state.readOnly ? [] : fixes?.map(action),
        }));
      view.dispatch(setDiagnostics(view.state, diagnostics));
    }),
  ];
}
