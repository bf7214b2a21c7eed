import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { type EditorContext, follow } from "../editor/follow";
import { rangeOf } from "../editor/positions";

function renderMessage(message: string) {
  const line = document.createElement("span");
  message.split(/`([^`]+)`/).forEach((part, index) => {
    line.appendChild(document.createElement(index % 2 ? "code" : "span")).textContent = part;
  });
  return line;
}

/** Squiggles and gutter marks. The editor moves them along with edits until new ones come. */
export function liveProblems({ workbench: { analyser, connection }, file }: EditorContext) {
  return [
    lintGutter({ markerFilter: (all) => all.filter(({ severity }) => severity !== "hint") }),
    follow([analyser.store], (view) => {
      const { problems, revision } = analyser.store.getState();
      if (!problems || revision !== connection.store.getState().revision) return;
      const diagnostics = problems
        .filter(({ place }) => place.file === file.path)
        .map<Diagnostic>(({ place, severity, message }) => ({
          ...rangeOf(view.state.doc, place),
          severity,
          message,
          renderMessage: () => renderMessage(message),
        }));
      view.dispatch(setDiagnostics(view.state, diagnostics));
    }),
  ];
}
