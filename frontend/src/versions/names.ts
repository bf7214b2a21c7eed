import type { Version } from "../api/types";

/** In the place of a version's id: the files as they are now. As a version, that is null. */
export const PRESENT = "present";

export const titleOf = (version: Version | null) =>
  version ? (version.name ?? `Version ${version.number}`) : "The present";
