import type { components } from "../api/schema";

type Schemas = components["schemas"];

export type Diagram = Schemas["Diagram"];
export type DiagramChoice = Schemas["DiagramChoice"];
export type DiagramEdge = Schemas["DiagramEdge"];
export type DiagramEdit = Schemas["EditRequest"]["edit"];
export type DiagramMarks = Schemas["DiagramMarks"];
export type DiagramNode = Schemas["DiagramNode"];
export type DiagramStyle = Required<Schemas["DiagramStyle"]>;
export type DrawRequest = Schemas["DrawRequest"];
export type Transition = Schemas["Transition"];

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Point, Size {}

export interface Lettering extends Size {
  lines: string[];
}

export interface SceneNode extends Box {
  node: DiagramNode;
  lines: string[];
  /** Other nodes lie on it. */
  isFrame?: boolean;
  /** It was put into a picture that had been laid out without it. */
  isAdded?: boolean;
}

export interface SceneEdge {
  edge: DiagramEdge;
  points: Point[];
  label?: Box & Lettering;
  /** The step of a message, in the margin. */
  time?: Box & Lettering;
  isAdded?: boolean;
}

/** A diagram with a position for everything. */
export interface Scene {
  diagram: Diagram;
  nodes: SceneNode[];
  edges: SceneEdge[];
  bounds: Box;
  /** Parts have come or gone since it was laid out. */
  isPatched?: boolean;
}
