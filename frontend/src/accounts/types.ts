import type { components } from "../api/schema";

type Schemas = components["schemas"];

export type Account = Schemas["Account"];
export type Identity = Schemas["Identity"];
export type Member = Schemas["Member"];
export type Resident = Schemas["Resident"];
export type Role = Schemas["Member"]["role"];
export type ShareLink = Schemas["ShareLink"];
export type Team = Schemas["Team"];
export type Token = Schemas["Token"];
