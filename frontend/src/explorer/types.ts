import type { components } from "../api/schema";

type Schemas = components["schemas"];

export type Exploration = Schemas["Exploration"];
export type ExplorationStatus = Schemas["ExplorationStatus"];
export type NewExploration = Schemas["NewExploration"];
export type PropertyResult = Schemas["PropertyResult"];
export type SearchProgress = Schemas["SearchProgress"];
export type StateGraph = Schemas["StateGraph"];
export type TimingResult = Schemas["TimingResult"];
