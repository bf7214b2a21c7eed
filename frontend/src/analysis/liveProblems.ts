import { type Action, type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorView } from "@codemirror/view";
import { ySyncAnnotation } from "y-codemirror.next";
import type { Problem } from "../api/types";
import { type EditorContext, follow } from "../editor/follow";
import { rangeOf } from "../editor/positions";
import { isSource } from "../files/kinds";
import { applyFix } from "../language/commands";
import { cursorIn } from "../language/consult";
import { proseElement } from "../ui/Prose";
import { fileFixes } from "./fixes";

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
  const actionsOf = (problem: Problem): Action[] => [
    ...fileFixes(workbench, problem).map(({ title, run }) => ({ ...action(title), apply: run })),
    ...(problem.fixes ?? []).map(action),
  ];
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
        .map<Diagnostic>((problem) => ({
          ...rangeOf(view.state.doc, problem.place),
          severity: problem.severity,
          message: problem.message,
          renderMessage: () => proseElement(problem.message),
          actions: view.state.readOnly ? [] : actionsOf(problem),
        }));
      view.dispatch(setDiagnostics(view.state, diagnostics));
    }),
  ];
}
