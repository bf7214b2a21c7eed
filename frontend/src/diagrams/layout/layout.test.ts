import type { ElkNode } from "elkjs/lib/elk-api";
import { beforeAll, expect, test, vi } from "vitest";
import type { Box, Diagram, DiagramNode, Scene, SceneNode } from "../types";
import { layOutInChains } from "./chains";
import { framing } from "./framing";
import { boundsOf, centre, crossings, meet, midway, overhang, stretches } from "./geometry";
import { lanes } from "./lanes";
import { loadFonts, sized } from "./lettering";
import { farNames } from "./names";
import { patched } from "./patch";
import { keptRanks } from "./ranks";
import { untangled } from "./untangle";
import { messageLettering } from "./values";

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
    const after = patched(before, diagram);
    expect(after).toEqual(sceneOf(diagram));
    expect(after?.nodes.map(centre)).toEqual(before.nodes.map(centre));
  }
});

test("words without room need a layout", () => {
  const before = sceneOf(row("go"));
  expect(patched(before, row("n < 1000 and m < 1000 and go"))).toBeUndefined();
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
  expect(patched(before, withLoop(row("go")))).toBeDefined();
  expect(patched(before, withLoop(row("n < 100")))).toBeUndefined();
});

const stateNode = (id: string): DiagramNode => ({ id, kind: "state", label: id });
const link = (source: string, target: string, label = "") => ({
  id: `${source}>${target}`,
  source,
  target,
  label,
});

/** Six states in a row, with a guard between each two. */
function ladder(name = (number: number) => `S${number}`): Diagram {
  const nodes = [0, 1, 2, 3, 4, 5]
    .flatMap((number): DiagramNode[] => [
      { id: `${name(number - 1)}/guard1`, kind: "guard", label: "go" },
      stateNode(name(number)),
    ])
    .slice(1);
  const edges = nodes.slice(1).map(({ id }, index) => link(nodes[index]?.id ?? "", id));
  return { ...row(""), nodes, edges };
}

function withTransition(diagram: Diagram, from: string, to: string, guard = "late"): Diagram {
  const id = `${from}/guard${diagram.nodes.length}`;
  const target = diagram.nodes.some((node) => node.id === to) ? [] : [stateNode(to)];
  return {
    ...diagram,
    nodes: [...diagram.nodes, { id, kind: "guard", label: guard }, ...target],
    edges: [...diagram.edges, link(from, id), link(id, to, "yes")],
  };
}

function expectTidy({ nodes, edges }: Scene) {
  const boxes = [...nodes, ...edges.flatMap(({ label }) => label ?? [])];
  const lines = edges.flatMap(({ points }) => stretches(points));
  for (const box of boxes) expect(boxes.filter((other) => meet(box, other))).toEqual([box]);
  for (const { edge, points, label } of edges) {
    expect(Boolean(label)).toBe(Boolean(edge.label));
    const own = stretches(points);
    own.forEach((line, index) => {
      expect(Math.min(line.width, line.height)).toBeCloseTo(0);
      const ends = [index === 0 && edge.source, index === own.length - 1 && edge.target];
      const touched = nodes.filter((node) => meet(line, node, 1)).map(({ node }) => node.id);
      expect(touched.sort()).toEqual(ends.filter(Boolean).sort());
    });
  }
  for (const line of lines) {
    const isLevel = line.width > line.height;
    const alike = lines.filter((other) => other.width > other.height === isLevel);
    expect(alike.filter((other) => meet(line, other, 4))).toEqual([line]);
  }
}

test("any two new transitions go into free room, and nothing else moves", () => {
  const before = sceneOf(ladder());
  const states = ["S0", "S1", "S3", "S5"];
  for (const from of states) {
    for (const to of [...states, "Fresh"]) {
      const first = patched(before, withTransition(ladder(), from, to)) as Scene;
      const second = patched(first, withTransition(first.diagram, "S2", "S4")) as Scene;
      expect(second.nodes.slice(0, first.nodes.length)).toEqual(first.nodes);
      expect(second.edges.slice(0, first.edges.length)).toEqual(first.edges);
      expect(patched(second, ladder())).toEqual({ ...before, isPatched: true });
      expect(crossings(first.edges)).toBe(0);
      expectTidy(second);
    }
  }
}, 60_000);

test("a guard keeps its place when a new one before it takes its number", () => {
  const before = sceneOf(ladder());
  const renumbered = JSON.parse(JSON.stringify(ladder()).replaceAll("S1/guard1", "S1/guard2"));
  renumbered.nodes.splice(3, 0, { id: "S1/guard1", kind: "guard", label: "late" });
  renumbered.edges.push(link("S1", "S1/guard1"), link("S1/guard1", "S4"));
  const after = patched(before, renumbered) as Scene;
  expect(after.nodes.filter(({ isAdded }) => !isAdded).map(centre)).toEqual(
    before.nodes.map(centre),
  );
  expect(after.nodes.find(({ isAdded }) => isAdded)?.lines).toEqual(["late"]);
});

test("an added guard that outgrows its place moves alone", () => {
  const before = sceneOf(ladder());
  const first = patched(before, withTransition(ladder(), "S1", "S2")) as Scene;
  const longer = withTransition(
    ladder(),
    "S1",
    "S2",
    "late and tired and hungry and far from home",
  );
  const after = patched(first, longer) as Scene;
  expect(after.nodes.slice(0, -1)).toEqual(before.nodes);
  expectTidy(after);
});

test("a picture that is much added to is laid out afresh, in the order that it had", () => {
  let scene = sceneOf(ladder());
  for (const name of ["A", "B", "C"])
    scene = patched(scene, withTransition(scene.diagram, "S5", name)) as Scene;
  const more = withTransition(scene.diagram, "S0", "D");
  expect(patched(scene, more)).toBeUndefined();
  const back = withTransition(ladder(), "S4", "S0");
  const order = [...(keptRanks(back, sceneOf(ladder()), "RIGHT")?.keys() ?? [])];
  expect(order.slice(-4)).toEqual(["S4", "S4/guard11", "S4/guard1", "S5"]);
});

test("an edge that need not cross another gets a new route", () => {
  const diagram = ladder();
  diagram.edges.push(link("S2", "S0"));
  const scene = sceneOf(diagram);
  const through = [
    [600, -24],
    [600, -60],
    [225, -60],
    [225, 60],
    [0, 60],
    [0, 24],
  ];
  Object.assign(scene.edges.at(-1) ?? {}, { points: through.map(([x, y]) => ({ x, y })) });
  expect([scene, untangled(scene)].map(({ edges }) => crossings(edges))).toEqual([1, 0]);
  expectTidy(untangled(scene));
});

test("from afar, a state widens to hold its name, or has it above if that would cover another", () => {
  const scene = {
    ...sceneOf(ladder((number) => `Waiting${number}`)),
    bounds: { x: -200, y: -200, width: 2000, height: 400 },
  };
  const names = (zoom: number) => [...farNames(scene, zoom).values()];
  const state = scene.nodes[0] as SceneNode;
  expect(names(0.4).map(({ isInside }) => isInside)).toEqual(Array(6).fill(true));
  expect(names(0.4)[0]).toMatchObject({ width: 105, height: state.height, y: state.y });
  expect(
    names(0.12)
      .slice(1, -1)
      .map(({ isInside }) => isInside),
  ).toEqual(Array(4).fill(false));
});

test("a count stands on its edge, clear of the label", () => {
  const [edge, points] = [
    link("A", "B"),
    [
      { x: 0, y: 0 },
      { x: 200, y: 0 },
    ],
  ];
  const label = { x: 40, y: -8, width: 74, height: 16, lines: [] };
  expect(midway({ edge, points })).toEqual({ x: 100, y: 0 });
  expect(midway({ edge, points, label })).toEqual({ x: 160, y: 0 });
  const branch = { edge: link("b.fork", "b.1"), points: [{ x: 0, y: 900 }, ...points] };
  expect(midway(branch)).toEqual({ x: 100, y: 0 });
  expect(midway({ edge, points, label: { ...label, x: 10, width: 180 } })).toEqual({
    x: 202,
    y: -8,
  });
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

const OFFERS = ['{[Offer, "Salina", 45],', '[Offer, "a, b] \\" c", 40],', '[Offer, "Lipari", 7]}'];

test("a message breaks between its outermost values, and a long word where it has to", () => {
  expect(messageLettering(OFFERS.join(" "), 250).lines).toEqual(OFFERS);
  const { lines, width } = messageLettering(`put("${"😀x".repeat(200)}")`, 250);
  expect(lines.join("")).toBe(`put("${"😀x".repeat(200)}")`);
  expect(lines.filter((line) => /\p{Surrogate}/u.test(line))).toEqual([]);
  expect(width).toBeLessThanOrEqual(250);
});

function sequence(ends: string[]): Diagram {
  const nodes = [..."ABC"].map((id): DiagramNode => ({ id, kind: "lane", label: id }));
  const edges = ends.map(([from = "", to = ""]) => link(from, to, OFFERS.join(" ")));
  return { id: "sequence", kind: "sequence", title: "", nodes, edges };
}

test("a row is as high as its label, which takes the room between its lanes and no more", () => {
  const { nodes, edges, bounds } = lanes(sequence(["AB", "BB", "CB", "AC", "AB"]));
  expect(edges.map(({ label }) => label?.lines.length)).toEqual([3, 3, 3, 2, 3]);
  expect(nodes.map((lane) => centre(lane).x - centre(nodes[0] as SceneNode).x)).toEqual([
    0, 180, 360,
  ]);
  const boxes = edges.flatMap(({ label }) => label ?? []);
  const all = [...boxes, ...edges.flatMap(({ points }) => stretches(points))];
  for (const box of boxes) expect(all.filter((other) => meet(box, other, 1))).toEqual([box]);
  expect(edges.at(-1)?.points[0]?.y).toBeLessThan(bounds.height - 28);
});

test("a sequence that is too wide to be read whole opens on its newest message", () => {
  const room = { width: 200, height: 100 };
  for (const ends of [
    ["AB", "CB"],
    ["CB", "AB"],
  ]) {
    const scene = lanes(sequence(ends));
    const { seen, zoom } = framing(scene, room, false);
    expect([zoom, overhang(seen, scene.edges[1]?.label as Box)]).toEqual([0.8, 0]);
    expect(framing(scene, room, true).seen).toEqual(scene.bounds);
  }
});
