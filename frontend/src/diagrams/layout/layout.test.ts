import type { ElkNode } from "elkjs/lib/elk-api";
import { beforeAll, expect, test, vi } from "vitest";
import type { Diagram, DiagramNode, Scene } from "../types";
import { layOutInChains } from "./chains";
import { boundsOf, centre } from "./geometry";
import { loadFonts, sized } from "./lettering";
import { refitted } from "./refit";

function row(guard: string, state = "B"): Diagram {
  const nodes: DiagramNode[] = [
    { id: "A", kind: "state", label: "A" },
    { id: "g", kind: "guard", label: guard },
    { id: state, kind: "state", label: state },
  ];
  const edges = [
    { id: "in", source: "A", target: "g" },
    { id: "out", source: "g", target: state },
  ];
  return { id: "control:mode", kind: "control", title: "", nodes, edges };
}

/** From left to right, 150 apart. */
function sceneOf(diagram: Diagram): Scene {
  const nodes = diagram.nodes.map((node, index) => {
    const size = sized(node);
    return { node, ...size, x: 150 * index - size.width / 2, y: -size.height / 2 };
  });
  const edges = diagram.edges.map((edge, index) => {
    const [from, to] = [nodes[index], nodes[index + 1]];
    const xs = from && to ? [from.x + from.width, to.x] : [];
    return { edge, points: xs.map((x) => ({ x, y: 0 })) };
  });
  return { diagram, nodes, edges, bounds: boundsOf(nodes, edges) };
}

beforeAll(async () => {
  const context = { measureText: (text: string) => ({ width: 6 * text.length }) };
  vi.stubGlobal(
    "OffscreenCanvas",
    class {
      getContext = () => context;
    },
  );
  vi.stubGlobal("getComputedStyle", () => ({ getPropertyValue: () => "sans-serif" }));
  vi.stubGlobal("document", { fonts: { load: async () => [] } });
  await loadFonts(row("go"));
});

test("new words that have room move no node, and the arrows follow the outline", () => {
  const before = sceneOf(row("n < 100"));
  for (const diagram of [row("n < 100 and go"), row("go"), row("n < 100", "C")]) {
    const after = refitted(before, diagram);
    expect(after).toEqual(sceneOf(diagram));
    expect(after?.nodes.map(centre)).toEqual(before.nodes.map(centre));
  }
});

test("words without room, and another structure, need a layout", () => {
  const before = sceneOf(row("go"));
  expect(refitted(before, row("n < 1000 and m < 1000 and go"))).toBeUndefined();
  const turned = row("go");
  turned.edges[1] = { id: "out", source: "g", target: "A" };
  expect(refitted(before, turned)).toBeUndefined();
});

test("a node does not grow over a line that passes it", () => {
  const withLoop = (diagram: Diagram) => ({
    ...diagram,
    edges: [...diagram.edges, { id: "back", source: "B", target: "A" }],
  });
  const before = sceneOf(withLoop(row("go")));
  const route = [300, 24, 300, 60, 200, 60, 200, 26, 0, 26, 0, 24];
  const points = [0, 2, 4, 6, 8, 10].map((at) => ({ x: route[at] ?? 0, y: route[at + 1] ?? 0 }));
  Object.assign(before.edges[2] ?? {}, { points });
  expect(refitted(before, withLoop(row("go")))).toBeDefined();
  expect(refitted(before, withLoop(row("n < 100")))).toBeUndefined();
});

test("a chain is laid out as one node, and comes back as its nodes in a row", async () => {
  const children = [10, 40, 20, 10].map((width, n) => ({ id: `n${n}`, width, height: 10 }));
  const edges = [0, 1, 2].map((n) => ({ id: `e${n}`, sources: [`n${n}`], targets: [`n${n + 1}`] }));
  const layOut = vi.fn(async (graph: ElkNode) => ({
    ...graph,
    children: graph.children?.map((node, index) => ({ ...node, x: 0, y: 100 * index })),
  }));
  const found = await layOutInChains({ id: "root", children, edges }, "DOWN", 30, layOut);
  expect(layOut.mock.calls[0]?.[0]).toMatchObject({
    children: [{ id: "n0" }, { id: "n1", width: 40, height: 50 }, { id: "n3" }],
    edges: [{ targets: ["n1"] }, { sources: ["n1"], targets: ["n3"] }],
  });
  expect(found.children?.map(({ x, y }) => `${x} ${y}`)).toEqual([
    "0 0",
    "0 100",
    "10 140",
    "0 200",
  ]);
  expect(found.edges?.[1]?.sections).toMatchObject([
    { startPoint: { x: 20, y: 110 }, endPoint: { x: 20, y: 140 } },
  ]);
});
