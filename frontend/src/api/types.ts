import type { components, operations } from "./schema";

type Schemas = components["schemas"];

export type AgentRow = Schemas["AgentRow"];
export type Analysis = Schemas["Analysis"];
export type Ending = Schemas["Ending"];
export type Example = Schemas["Example"];
export type Failure = Schemas["Failure"];
export type FileInfo = Schemas["FileInfo"];
export type Finding = Schemas["Finding"];
export type Imported = Schemas["Imported"];
export type LocationRow = Schemas["LocationRow"];
export type Me = Schemas["Me"];
export type Place = Schemas["Place"];
export type Problem = Schemas["Problem"];
export type Project = Schemas["Project"];
export type ProjectCommand = Schemas["ProjectCommand"];
export type ProjectEvent = Schemas["ProjectEvent"];
export type ProjectSummary = Schemas["ProjectSummary"];
export type Question = Schemas["Question"];
export type Run = Schemas["Run"];
export type RunCommand = Schemas["RunCommand"];
export type RunEvent = Schemas["RunEvent"];
export type StepView = Schemas["StepView"];
export type UpdateRow = Schemas["UpdateRow"];
export type ViewQuery = NonNullable<operations["view_step"]["parameters"]["query"]>;
