import type { Diagram, DiagramNode, Lettering, Point } from "../types";

export const LINE_HEIGHT = 16;
/** The width up to which a label, such as `yes`, stands at the start of its edge. */
export const SHORT_LABEL = 30;

const WIDEST = { guard: 190, rule: 230, frame: 340, edge: 230 };
const WIDEST_CIRCLE = 104;

let context: OffscreenCanvasRenderingContext2D | null = null;
let fontInUse = "";

function font(weight: number) {
  const family = getComputedStyle(document.documentElement).getPropertyValue("--font-ui");
  return `${weight} 12px ${family}`;
}

let fonts: { plain: string; bold: string } | undefined;

/** Text is measured before it is drawn, so its glyphs must have arrived. */
export async function loadFonts({ nodes, edges }: Diagram) {
  fonts ??= { plain: font(400), bold: font(600) };
  const texts = [
    ...nodes.flatMap((n) => [n.label, ...(n.notes ?? [])]),
    ...edges.map((e) => e.label),
  ];
  const glyphs = [...new Set(texts.join("").replace(/[ -~\n]/g, ""))].join("");
  await document.fonts.load(fonts.plain, `a${glyphs}`).catch(() => []);
  fontInUse = "";
}

export function widthOf(text: string, isBold = false) {
  context ??= new OffscreenCanvas(1, 1).getContext("2d");
  if (!context || !fonts) throw new Error("This browser cannot measure text.");
  const wanted = isBold ? fonts.bold : fonts.plain;
  // To set the font takes longer than to measure.
  if (wanted !== fontInUse) context.font = fontInUse = wanted;
  return Math.ceil(context.measureText(text).width);
}

function wrapped(line: string, widest: number, indent: string) {
  if (widthOf(line) <= widest) return [line];
  const lines = [""];
  for (const word of line.match(/\s*\S{1,32}/gu) ?? []) {
    const last = lines.length - 1;
    if (!lines[last] || widthOf(lines[last] + word) <= widest) lines[last] += word;
    else lines.push(indent + word.trimStart());
  }
  return lines;
}

export function lettered(lines: string[], isBold = false): Lettering {
  const width = Math.max(0, ...lines.map((line) => widthOf(line, isBold)));
  return { lines, width, height: lines.length * LINE_HEIGHT };
}

export function lettering(
  text: string,
  widest = WIDEST.edge,
  isBold = false,
  indent = "",
): Lettering {
  const lines = text.split("\n").flatMap((line) => wrapped(line, widest, indent));
  return lettered(lines, isBold);
}

export const edgeLettering = (label: string) => lettering(label, WIDEST.edge, false, "    ");

const byClause = (guard: string) =>
  widthOf(guard) > WIDEST.guard ? guard.replace(/ (?=(and|or|∧|∨) )/g, "\n") : guard;

export const noteWidth = (note: string) => widthOf(note) + 12;

/** The heading of a node that has others on it. Its clauses follow its label, or lie below it. */
export function heading({ label, notes = [] }: DiagramNode): Lettering & { notesAt: Point } {
  const { lines, width, height } = lettering(label, WIDEST.frame, true);
  const row = notes.reduce((sum, note) => sum + noteWidth(note) + 4, 0);
  if (row === 0 || (lines.length === 1 && width + row < WIDEST.frame)) {
    return { lines, width: width + row + 4, height, notesAt: { x: width + 8, y: -1 } };
  }
  return {
    lines,
    width: Math.max(width, row),
    height: height + 22,
    notesAt: { x: 0, y: height + 4 },
  };
}

/** One diameter for all states, but for those whose names need an oblong. */
export function stateDiameter(nodes: DiagramNode[]) {
  const needs = nodes.flatMap(({ kind, label }) =>
    kind === "state" ? widthOf(label, true) + 16 : [],
  );
  return Math.max(48, ...needs.filter((need) => need <= WIDEST_CIRCLE));
}

export function sized(node: DiagramNode, diameter = 48): Lettering {
  const padded = (text: Lettering, across: number, down: number) => ({
    lines: text.lines,
    width: text.width + across,
    height: text.height + down,
  });
  switch (node.kind) {
    case "start":
      return { lines: [], width: 14, height: 14 };
    case "unknown":
      return { lines: [node.label], width: 36, height: 36 };
    case "state": {
      const text = lettering(node.label, WIDEST.rule, true);
      const isRound = text.lines.length === 1 && text.width + 16 <= diameter;
      return isRound ? { ...text, width: diameter, height: diameter } : padded(text, 36, 28);
    }
    case "guard": {
      // The corners of the text must lie inside the slanting sides.
      const text = lettering(byClause(node.label), WIDEST.guard);
      const height = text.height * 2 + 12;
      const width = Math.ceil((text.width + 6) / (1 - (text.height - 4) / height));
      return { lines: text.lines, width: Math.max(56, width), height };
    }
    case "instance": {
      const title = lettering(node.label, WIDEST.frame, true);
      const entries = (node.notes ?? []).map((note) => widthOf(note));
      const width = Math.max(title.width, ...entries);
      return padded(
        { ...title, width },
        24,
        14 + (entries.length && entries.length * LINE_HEIGHT + 12),
      );
    }
    case "rule":
      return padded(lettering(node.label, WIDEST.rule, false, "    "), 22, 14);
    default:
      return padded(lettering(node.label, WIDEST.rule, true), 28, 16);
  }
}
