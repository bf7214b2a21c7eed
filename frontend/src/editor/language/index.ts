import {
  foldService,
  type IndentContext,
  indentService,
  StreamLanguage,
} from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { asmetaState, asmetaToken, avallaToken } from "./asmeta";
import { completeSigns, signsWhileTyping } from "./completion";
import { foldByIndentation, indentation } from "./indentation";
import { SLASH_COMMENTS } from "./lexing";
import { timedState, timedToken } from "./timed";
import { configuration, tla } from "./tla";
import { startState, token } from "./tokens";

const asm = StreamLanguage.define({
  name: "asm",
  startState,
  token,
  languageData: {
    commentTokens: SLASH_COMMENTS,
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
    indentOnInput: /^\s*((else|ifnone|catch).?|[}\]]|doend|end(case|choose|do|forall|if|par|seq))$/,
  },
});

function* linesAbove(context: IndentContext, position: number) {
  const { doc } = context.state;
  const own = doc.lineAt(position);
  // While Enter is being handled, the line is not broken yet.
  if (context.simulatedBreak === position) yield own.text.slice(0, position - own.from);
  for (let number = own.number - 1; number >= 1; number--) yield doc.line(number).text;
}

const indent = indentService.of((context, position) => {
  const own = context.state.doc.lineAt(position);
  const margin = /^\s*/.exec(own.text)?.[0] ?? "";
  const breaking = context.simulatedBreak === position;
  // A blank line keeps the depth that the writer has given it.
  if (breaking && margin === own.text) return context.countColumn(margin);
  return indentation({
    above: linesAbove(context, position),
    line: breaking ? margin + context.textAfterPos(position).trimStart() : own.text,
    unit: context.unit,
    tabSize: context.state.tabSize,
  });
});

const folding = foldService.of((state, from) => foldByIndentation(state.doc, from, state.tabSize));

const coreAsm: Extension = [asm, indent, folding];

function asmeta(name: string, token: typeof asmetaToken): Extension {
  const languageData = {
    commentTokens: SLASH_COMMENTS,
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
    indentOnInput: /^\s*(else|end(if|iterate|let|par|seq|switch))$/,
  };
  return [
    StreamLanguage.define({ name, startState: asmetaState, token, languageData }),
    indent,
    folding,
  ];
}

const lipari: Extension = [coreAsm, asm.data.of({ autocomplete: completeSigns }), signsWhileTyping];

const timed = StreamLanguage.define({
  name: "timed",
  startState: timedState,
  token: timedToken,
  languageData: {
    commentTokens: SLASH_COMMENTS,
    closeBrackets: { brackets: ["(", "[", "{"] },
    indentOnInput: /^\s*}$/,
  },
});

const LANGUAGES = new Map([
  ["lip", lipari],
  ["casm", coreAsm],
  ["coreasm", coreAsm],
  ["tasm", [timed, indent, folding]],
  ["tla", [tla, folding]],
  ["cfg", configuration],
  ["asm", asmeta("asmetal", asmetaToken)],
  ["avalla", asmeta("avalla", avallaToken)],
]);

export function languageFor(path: string): Extension {
  return LANGUAGES.get(path.split(".").at(-1)?.toLowerCase() ?? "") ?? EditorView.lineWrapping;
}
