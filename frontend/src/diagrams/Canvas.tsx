import { Background, ConnectionLineType, ReactFlow, ReactFlowProvider } from "@xyflow/react";
import {
  Download,
  FileImage,
  FileType,
  Scan,
  Search,
  WandSparkles,
  ZoomIn,
  ZoomOut,
} from "lucide-react";
import {
  type CSSProperties,
  type FocusEvent,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { useCommands } from "../commands/registry";
import { IconButton } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { Menu, MenuItem } from "../ui/Menu";
import { toastFailure } from "../ui/toast";
import { useEnlarging } from "../ui/useEnlarging";
import { aimMagnifier, useAfar } from "./afar";
import { exportPicture } from "./exporting";
import { LaneNames } from "./LaneNames";
import type { Arrangement } from "./layout/graph";
import { useScene } from "./layout/useScene";
import { EDGE_TYPES, type Lights, NODE_TYPES, useFlowParts } from "./parts";
import type { Diagram, Scene } from "./types";
import { boxOf, useCamera } from "./useCamera";
import "@xyflow/react/base.css";
import "./diagrams.css";
import "../ui/filter.css";

const MANY_NODES = 150;
const ZOOM_STEP = 1.3;

export interface TextExport {
  title: string;
  save: () => Promise<void>;
}

interface CanvasProps {
  diagram: Diagram;
  /** When it changes, the diagram is another one and not an edit of the last. */
  identity: string;
  lights: Lights;
  /** Before the tools, while the diagram is enlarged. */
  chooser?: ReactNode;
  /** At the start of the row of tools. */
  tools?: ReactNode;
  /** Between the tools and the picture. */
  children?: ReactNode;
  exports: TextExport[];
  /** A click on a node or an edge, or with `null` beside them. */
  onPick: (id: string | null, how: "pointer" | "enter" | "space") => void;
  onOpen?: (id: string) => void;
  onConnect?: (source: string, target: string) => void;
}

/** A diagram that can be panned, zoomed, searched and exported. */
export function Canvas(props: CanvasProps) {
  const frame = useRef<HTMLDivElement>(null);
  const { isLarge, ...enlarging } = useEnlarging("diagram");
  const layout = useScene({ diagram: props.diagram, identity: props.identity, isLarge }, frame);
  return (
    <div ref={frame} className={enlarging.className} aria-busy={layout.isRearranging}>
      {isLarge && props.chooser}
      {layout.scene ? (
        <ReactFlowProvider key={layout.identity}>
          <Stage
            {...props}
            scene={layout.scene}
            arrangement={layout.arrangement}
            enlarge={enlarging.button}
            tidy={layout.tidy}
          />
        </ReactFlowProvider>
      ) : (
        <Pending what="the diagram" request={layout} />
      )}
    </div>
  );
}

function matching({ nodes, edges }: Diagram, wanted: string) {
  const has = (text = "") => text.toLowerCase().includes(wanted.toLowerCase());
  if (!wanted) return [];
  const found = nodes.filter(({ label, notes = [] }) => has(label) || notes.some(has));
  found.sort((one, other) => Number(other.kind === "state") - Number(one.kind === "state"));
  return [...found, ...edges.filter(({ label }) => has(label))].map(({ id }) => id);
}

interface StageProps extends CanvasProps {
  scene: Scene;
  arrangement?: Arrangement;
  enlarge: ReactNode;
  tidy: () => void;
}

function Stage({ scene, arrangement, enlarge, tidy, lights, ...props }: StageProps) {
  const { onPick, onOpen, onConnect } = props;
  const stage = useRef<HTMLDivElement>(null);
  const camera = useCamera(scene, stage, arrangement);
  const [search, setSearch] = useState<{ text: string; turn: number } | null>(null);
  const text = search?.text.trim() ?? "";
  const found = useMemo(() => matching(scene.diagram, text), [scene, text]);
  const { names, magnification } = useAfar(scene);
  const parts = useFlowParts(scene, lights, found, names, Boolean(onConnect));

  const hit = (search?.turn ?? 0) % (found.length || 1);
  const current = scene.diagram.kind === "modules" ? [] : Object.keys(lights.marks?.present ?? {});
  const arrived = scene.edges.filter(({ edge }) => lights.marks?.taken?.includes(edge.id));
  const leading =
    current.find((id) => arrived.some(({ edge }) => edge.target === id)) ?? current.at(-1);
  const show = (id: string) => camera.reveal(boxOf(scene, [id]));
  const read = (id: string) => camera.approach(boxOf(scene, [id]));
  useFollow(leading, show);
  useFollow(lights.atCursor?.[0], show);
  useFollow(found[hit], read);
  useFollow(lights.discussed, read);

  const saves = [
    ...(["SVG", "PNG"] as const).map((title) => ({
      title,
      save: () => exportPicture(scene, title),
    })),
    ...props.exports,
  ];
  const startSearch = () => setSearch({ text: "", turn: 0 });
  useCommands([
    { title: "Fit the diagram", group: "Diagram", run: camera.fit },
    { title: "Zoom into the diagram", group: "Diagram", run: () => camera.zoom(ZOOM_STEP) },
    { title: "Zoom out of the diagram", group: "Diagram", run: () => camera.zoom(1 / ZOOM_STEP) },
    { title: "Tidy the diagram", group: "Diagram", disabled: !arrangement, run: tidy },
    { title: "Search the diagram", group: "Diagram", run: startSearch },
    ...saves.map(({ title, save }) => ({
      title: `Export the diagram as ${title}`,
      group: "Diagram",
      run: save,
    })),
  ]);

  const partAt = (target: EventTarget) =>
    (target as Element).closest("[data-id]")?.getAttribute("data-id");

  /** The focus that a closed dialog gives back comes from nowhere, and is no reason to zoom in. */
  function followFocus({ target, relatedTarget }: FocusEvent) {
    if (target.matches(":focus-visible")) (relatedTarget ? read : show)(partAt(target) ?? "");
  }

  function pickByKey(event: KeyboardEvent) {
    const id = partAt(event.target);
    if (event.key === "Escape") onPick(null, "space");
    if (!id || (event.key !== "Enter" && event.key !== " ")) return;
    event.preventDefault();
    onPick(id, event.key === "Enter" ? "enter" : "space");
  }

  return (
    <>
      <div className="diagram-tools">
        {search ? (
          <label className="filter">
            <Search aria-hidden />
            <input
              ref={focusOnArrival}
              type="search"
              aria-label="Search the diagram"
              placeholder="Search"
              spellCheck={false}
              value={search.text}
              onChange={({ target }) => setSearch({ text: target.value, turn: 0 })}
              onBlur={() => text || setSearch(null)}
              onKeyDown={({ key }) => {
                if (key === "Enter") setSearch({ ...search, turn: search.turn + 1 });
                if (key === "Escape") setSearch(null);
              }}
            />
            <span role="status">
              {text && (found.length ? `${hit + 1} of ${found.length}` : "None")}
            </span>
          </label>
        ) : (
          props.tools
        )}
        {scene.isPatched && !search && (
          <IconButton label="Tidy the diagram" icon={WandSparkles} onClick={tidy} />
        )}
        <span className="spacer" />
        {!search && <IconButton label="Search the diagram" icon={Search} onClick={startSearch} />}
        <IconButton label="Zoom out" icon={ZoomOut} onClick={() => camera.zoom(1 / ZOOM_STEP)} />
        <IconButton label="Zoom in" icon={ZoomIn} onClick={() => camera.zoom(ZOOM_STEP)} />
        <IconButton label="Fit" icon={Scan} onClick={camera.fit} />
        <Menu trigger={<IconButton label="Export the diagram" icon={Download} />}>
          {saves.map(({ title, save }, index) => (
            <MenuItem
              key={title}
              icon={index < 2 ? FileImage : FileType}
              onSelect={() => save().catch(toastFailure)}
            >
              {title}
            </MenuItem>
          ))}
        </Menu>
        {enlarge}
      </div>
      {props.children}
      <div
        ref={stage}
        className={magnification ? "diagram-stage drawing far" : "diagram-stage drawing"}
        style={{ "--magnification": magnification } as CSSProperties}
      >
        <ReactFlow
          {...parts}
          aria-label={scene.diagram.title}
          nodeTypes={NODE_TYPES}
          edgeTypes={EDGE_TYPES}
          zIndexMode="manual"
          minZoom={0.02}
          maxZoom={3}
          nodesDraggable={false}
          elementsSelectable={false}
          disableKeyboardA11y
          deleteKeyCode={null}
          panActivationKeyCode={null}
          zoomOnDoubleClick={false}
          connectOnClick={false}
          connectionLineType={ConnectionLineType.Straight}
          connectionRadius={44}
          panOnScroll={scene.diagram.kind === "sequence" || scene.diagram.kind === "blocks"}
          onlyRenderVisibleElements={scene.nodes.length > MANY_NODES}
          onInit={() => camera.frame()}
          onMoveStart={(event) => event && camera.release()}
          onKeyDown={pickByKey}
          onFocus={followFocus}
          onNodeMouseEnter={aimMagnifier}
          onEdgeMouseEnter={aimMagnifier}
          onNodeClick={(_, { id }) => onPick(id, "pointer")}
          onEdgeClick={(_, { id }) => onPick(id, "pointer")}
          onPaneClick={() => onPick(null, "pointer")}
          onNodeDoubleClick={(_, { id }) => onOpen?.(id)}
          onEdgeDoubleClick={(_, { id }) => onOpen?.(id)}
          onConnect={({ source, target }) => onConnect?.(source, target)}
        >
          <Background gap={18} size={1.2} />
          {scene.diagram.kind === "sequence" && <LaneNames scene={scene} />}
        </ReactFlow>
      </div>
    </>
  );
}

const focusOnArrival = (input: HTMLInputElement | null) => input?.focus();

/** Calls `show` when the id changes, and not when only the scene does. */
function useFollow(id: string | undefined, show: (id: string) => void) {
  const latest = useRef(show);
  latest.current = show;
  useEffect(() => {
    if (id) latest.current(id);
  }, [id]);
}
