import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { download } from "../files/download";
import type { TextExport } from "./Canvas";
import { EdgeShape, NodeShape } from "./shapes";
import type { Diagram, Scene } from "./types";

const MARGIN = 8;
const PNG_SCALE = 3;
const LONGEST_PNG_SIDE = 16_000;
const MOST_PNG_PIXELS = 60_000_000;
const PAINT = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linejoin"];
const TYPE = ["fill", "font-size", "font-weight", "text-anchor"];

const fileName = ({ title }: Diagram, extension: string) =>
  `${title.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase()}.${extension}`;

function Paper({ scene: { nodes, edges, bounds, diagram } }: { scene: Scene }) {
  const [width, height] = [bounds.width, bounds.height].map((side) => Math.ceil(side + 2 * MARGIN));
  const shapes = (areFrames: boolean) =>
    nodes
      .filter(({ isFrame = false }) => isFrame === areFrames)
      .map((placed) => (
        <g
          key={placed.node.id}
          className={`shape kind-${placed.node.kind}`}
          transform={`translate(${placed.x} ${placed.y})`}
        >
          <NodeShape placed={placed} />
        </g>
      ));
  return (
    <svg
      width={width}
      height={height}
      viewBox={`${bounds.x - MARGIN} ${bounds.y - MARGIN} ${width} ${height}`}
      fontFamily="Inter, Helvetica, Arial, sans-serif"
    >
      <title>{diagram.title}</title>
      {shapes(true)}
      {edges.map((routed) => (
        <g key={routed.edge.id} className={`arrow kind-${routed.edge.kind}`}>
          <EdgeShape routed={routed} />
        </g>
      ))}
      {shapes(false)}
    </svg>
  );
}

/** Black on white, with its styles as attributes, which every program that reads SVG follows. */
function asSvg(scene: Scene) {
  const sheet = document.body.appendChild(document.createElement("div"));
  sheet.className = "drawing paper";
  const root = createRoot(sheet);
  try {
    flushSync(() => root.render(<Paper scene={scene} />));
    const live = sheet.firstElementChild as SVGSVGElement;
    const copy = live.cloneNode(true) as SVGSVGElement;
    const copies = copy.querySelectorAll("*");
    live.querySelectorAll("*").forEach((element, index) => {
      const style = getComputedStyle(element);
      copies[index]?.removeAttribute("class");
      const names =
        element.tagName === "text" ? TYPE : element instanceof SVGGeometryElement ? PAINT : [];
      for (const name of names) copies[index]?.setAttribute(name, style.getPropertyValue(name));
    });
    // Chromium keeps a text's indentation only if that very element asks for it.
    for (const each of copy.querySelectorAll("text")) each.setAttribute("xml:space", "preserve");
    const text = new XMLSerializer().serializeToString(copy);
    // XML cannot hold most control characters, not even as entities.
    const valid = text.replace(/(?![\t\n])\p{Cc}|[\uFFFE\uFFFF]/gu, " ");
    return { text: valid, width: live.width.baseVal.value, height: live.height.baseVal.value };
  } finally {
    root.unmount();
    sheet.remove();
  }
}

export async function exportPicture(scene: Scene, format: "SVG" | "PNG") {
  const { text, width, height } = asSvg(scene);
  if (format === "SVG") return download(fileName(scene.diagram, "svg"), text);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
  await image.decode();
  const scale = Math.min(
    PNG_SCALE,
    LONGEST_PNG_SIDE / Math.max(width, height),
    Math.sqrt(MOST_PNG_PIXELS / (width * height)),
  );
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  const context = canvas.getContext("2d") as OffscreenCanvasRenderingContext2D;
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  download(fileName(scene.diagram, "png"), await canvas.convertToBlob());
}

/** The server writes these, so that they are the same as those of `lipari diagram`. */
export function textExports(
  diagram: Diagram,
  write: (form: "mermaid" | "dot") => Promise<{ text?: string | null }>,
): TextExport[] {
  const formats = [
    { title: "Mermaid", form: "mermaid", extension: "mmd" },
    { title: "DOT", form: "dot", extension: "dot" },
  ] as const;
  return formats.map(({ title, form, extension }) => ({
    title,
    async save() {
      const { text } = await write(form);
      if (!text) throw new Error("The model has an error to mend first.");
      download(fileName(diagram, extension), text);
    },
  }));
}
