import type { Extension } from "@codemirror/state";
import { liveProblems } from "../analysis/liveProblems";
import { breakpointGutter } from "../debugger/breakpoints/breakpointGutter";
import { traceLights } from "../debugger/tracing/traceLights";
import { diagramCursor } from "../diagrams/cursor";
import { languageService } from "../language/extension";
import { cursors } from "../presence/cursors";
import { addressCompletion } from "../registry/completion";
import { threadMarks } from "../review/threadMarks";
import { stepLights } from "../run/stepLights";
import { coveragePaint } from "../scenarios/coveragePaint";
import { readOnly } from "../sharing/readOnly";
import { basics } from "./basics";
import type { EditorContext } from "./follow";
import { keptCursor } from "./keptCursor";
import { languageFor } from "./language";
import { sharedText } from "./sharedText";
import { visits } from "./visits";
import { wrapping } from "./wrapping";

/** What every editor is made of. Gutters appear in this order. */
export const EDITOR_EXTENSIONS: ((context: EditorContext) => Extension)[] = [
  sharedText,
  breakpointGutter,
  cursors,
  threadMarks,
  readOnly,
  liveProblems,
  basics,
  ({ file }) => languageFor(file.path),
  wrapping,
  addressCompletion,
  languageService,
  stepLights,
  traceLights,
  coveragePaint,
  visits,
  keptCursor,
  diagramCursor,
];
