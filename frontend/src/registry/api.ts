import { api, call, queries } from "../api/client";
import type { components } from "../api/schema";

type Schemas = components["schemas"];

export type Audience = Schemas["Audience"];
export type Change = Schemas["Change"];
export type Draft = Schemas["Draft"];
export type FileDiff = Schemas["FileDiff"];
export type LockedModule = Schemas["LockedModule"];
export type ModuleDetails = Schemas["ModuleDetails"];
export type ModuleSummary = Schemas["ModuleSummary"];
export type Review = Schemas["Review"];
export type Update = Schemas["Update"];
export type VersionInfo = Schemas["VersionInfo"];

export const MODULES = "modules";

export const SEARCH_PAGE = "/m";

export const pageOf = (name: string, version?: string | null) =>
  `/m/${name}${version ? `@${version}` : ""}`;

/** Where the source of a module's file is shown, if that is what the name stands for. */
export function pageOfFile(name: string) {
  if (/^https?:\/\/[^/]+\/m\//.test(name)) return name;
  return name.startsWith("registry://") ? name.replace("registry://", "/m/") : undefined;
}

/** `address` is `scope/name`, with or without a range. */
export function ofModule(address: string) {
  const [scope = "", name = ""] = address.split("/");
  return { path: { scope, name } };
}

export const searchModules = (q: string, offset = 0) =>
  call(api.GET("/api/v1/modules", { params: { query: { q, offset } } }));

export const moduleQuery = (address: string) => ({
  queryKey: [MODULES, "details", address],
  queryFn: () => call(api.GET("/api/v1/modules/{scope}/{name}", { params: ofModule(address) })),
});

/** The module of exactly this name, or null. */
export async function findModule(name: string) {
  const { modules } = await searchModules(name);
  return modules.some((each) => each.name === name) ? moduleQuery(name).queryFn() : null;
}

export const askAgain = () => queries.invalidateQueries({ queryKey: [MODULES] });
