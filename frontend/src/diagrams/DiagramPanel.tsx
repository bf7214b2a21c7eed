import { Route, Undo2 } from "lucide-react";
import { useEffect, useMemo, useRef, useState } from "react";
import { useStore } from "zustand";
import { api, call } from "../api/client";
import { matchesKey } from "../commands/keys";
import { useCommands } from "../commands/registry";
import { useNodeThreads } from "../review/useNodeThreads";
import { diagramPaints } from "../scenarios/coverage";
import { painted, useScenarios } from "../scenarios/Scenarios";
import { IconButton } from "../ui/Button";
import { Prose } from "../ui/Prose";
import { useRunner, useWorkbench } from "../workbench/context";
import { ActionBar, ActionButton, perform } from "./ActionBar";
import { Actions } from "./actions";
import { Canvas } from "./Canvas";
import { partsAt } from "./cursor";
import { DiagramMenu } from "./DiagramChooser";
import { type Picture, useDiagrams } from "./Diagrams";
import { canUndo, reveal, undoEdit } from "./editing";
import { textExports } from "./exporting";
import { spoken } from "./parts";
import type { DiagramStyle } from "./types";
import { type StepAsked, useStepAnswer } from "./useStepAnswer";

export function Drawn() {
  const picture = useDiagrams((state) => state.picture);
  return picture ? <Shown picture={picture} /> : null;
}

function fetchMarks({
  run,
  step,
  question,
}: StepAsked & { question: { diagram: string; style: DiagramStyle } }) {
  const params = { path: { run_id: run, step } };
  return call(api.POST("/api/v1/runs/{run_id}/steps/{step}/marks", { params, body: question }));
}

function useMarks({ diagram: { id, kind }, style, file }: Picture) {
  const isOfFile = useRunner(({ run }) => run?.path === file.path);
  const isOutdated = useRunner(({ run }) => run?.is_outdated);
  const question = useMemo(() => (isOfFile ? { diagram: id, style } : null), [isOfFile, id, style]);
  const { loaded } = useStepAnswer(question, fetchMarks, (marks) => marks.is_counted);
  const fits = JSON.stringify(loaded?.wish.question) === JSON.stringify(question);
  const marks = fits ? loaded?.result : undefined;
  return useMemo(() => {
    if (!marks || !isOutdated)
      return marks?.is_counted === false ? { ...marks, counts: {} } : marks;
    // In an edited text a state is still known by its name, but an edge may be another one.
    return kind === "control" ? { present: marks.present } : undefined;
  }, [marks, isOutdated, kind]);
}

function Trouble() {
  const workbench = useWorkbench();
  const trouble = useDiagrams((state) => state.trouble);
  const error = useDiagrams((state) => state.error);
  const place = trouble?.place;
  if (!place && !error) return null;
  return (
    <p className="diagram-trouble" role="status" aria-label="Diagram out of date">
      {place ? "The last good picture. " : <Prose text={`${error?.message} `} />}
      <button
        type="button"
        className="link"
        onClick={() => (place ? reveal(workbench, place) : workbench.diagrams.refetch())}
      >
        {place ? `Line ${place.line} has an error` : "Try again"}
      </button>
    </p>
  );
}

/** Outside the editor and other fields, the key undoes the last edit that was made here. */
function useUndoKey(undo: () => void) {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      const isElsewhere = (event.target as Element).closest(
        "input, textarea, .cm-editor, [role=dialog]",
      );
      if (isElsewhere || event.defaultPrevented || !matchesKey("Mod-z", event)) return;
      event.preventDefault();
      undo();
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [undo]);
}

function Shown({ picture }: { picture: Picture }) {
  const workbench = useWorkbench();
  const { diagram, style, file, texts } = picture;
  const identity = JSON.stringify([file.id, diagram.id, style.compact]);
  const [pick, setPick] = useState<{ identity: string; id: string | null }>();
  const picked = (pick?.identity === identity && pick.id) || undefined;
  const bar = useRef<HTMLFieldSetElement>(null);
  const marks = useMarks(picture);
  const cursor = useDiagrams((state) => (state.trouble ? null : state.cursor));
  const atCursor = JSON.stringify(cursor ? partsAt(diagram, cursor) : []);
  const stops = useStore(workbench.breakpoints.store, ({ all }) => all);
  const node = diagram.nodes.find(({ id }) => id === picked);
  const { commented, discussed, actions: reviewing } = useNodeThreads(picture, node);
  const coverage = useScenarios(painted);
  const lights = useMemo(() => {
    const lines = new Set(
      stops.flatMap(({ kind, target, line }) => (kind === "line" ? `${line}:${target}` : [])),
    );
    const stopping = diagram.nodes.filter(
      ({ stop }) => stop && lines.has(`${stop.line}:${stop.file}`),
    );
    return {
      marks,
      picked,
      commented,
      discussed,
      atCursor: JSON.parse(atCursor),
      breakpoints: stopping.map(({ id }) => id),
      ...diagramPaints(diagram, coverage),
    };
  }, [marks, picked, commented, discussed, atCursor, stops, diagram, coverage]);

  const actions = new Actions(workbench, picture);
  const own = picked ? [...actions.of(picked), ...reviewing] : [];
  const isControl = diagram.kind === "control";
  const toggleCompact = () => workbench.diagrams.restyle({ compact: !style.compact });
  const undo = () => undoEdit(workbench);
  useUndoKey(undo);
  useCommands([
    {
      title: "Switch the compact form of the diagram",
      group: "Diagram",
      disabled: !isControl,
      run: toggleCompact,
    },
    {
      title: "Undo the edit of the diagram",
      group: "Diagram",
      disabled: !canUndo(workbench),
      run: undo,
    },
    ...[...actions.general(), ...own].flatMap(({ title, run, options = [] }) => [
      ...(run ? [{ title, group: "Diagram", run }] : []),
      ...options.map(({ label, run }) => ({ title: `${title} ${label}`, group: "Diagram", run })),
    ]),
  ]);

  function onPick(id: string | null, how: "pointer" | "enter" | "space") {
    setPick({ identity, id });
    const place =
      diagram.nodes.find((each) => each.id === id)?.places?.[0] ??
      diagram.edges.find((each) => each.id === id)?.place;
    if (how !== "space" && place) reveal(workbench, place, texts[place.file]);
    if (how === "space" && id) setTimeout(() => bar.current?.querySelector("button")?.focus());
  }

  const tools = (
    <>
      {actions.general().map((action) => (
        <ActionButton key={action.title} action={{ ...action, isTerse: true }} />
      ))}
      {isControl && (
        <IconButton
          label="Compact form"
          icon={Route}
          aria-pressed={style.compact}
          onClick={toggleCompact}
        />
      )}
      {marks && "is_counted" in marks && !marks.is_counted && (
        <span className="muted">Counting…</span>
      )}
      {canUndo(workbench) && <IconButton label="Undo the edit" icon={Undo2} onClick={undo} />}
    </>
  );
  return (
    <Canvas
      diagram={diagram}
      identity={identity}
      lights={lights}
      chooser={<DiagramMenu />}
      tools={tools}
      exports={textExports(diagram, (form) => workbench.diagrams.asText(picture, form))}
      onPick={onPick}
      onOpen={(id) =>
        perform(() =>
          actions
            .of(id)
            .find(({ isTerse }) => !isTerse)
            ?.run?.(),
        )
      }
      onConnect={actions.canConnect ? actions.connect : undefined}
    >
      <Trouble />
      {own.length > 0 && (
        <ActionBar ref={bar} subject={node ? spoken(node) : "the transition"} actions={own} />
      )}
    </Canvas>
  );
}
