import { useQuery } from "@tanstack/react-query";
import { navigate } from "wouter/use-browser-location";
import { create } from "zustand";
import { persist } from "zustand/middleware";
import { api, call } from "../api/client";
import type { components } from "../api/schema";
import { createProject, projectAddress } from "../projects/actions";
import { choosePanel } from "../workbench/layout";

export type Lesson = components["schemas"]["Lesson"];

export const useLessons = () =>
  useQuery({
    queryKey: ["lessons"],
    queryFn: () => call(api.GET("/api/v1/lessons")),
    staleTime: Number.POSITIVE_INFINITY,
  });

/** By person, the lessons whose check has passed in this browser. */
export const usePassed = create(
  persist<Record<string, string[]>>(() => ({}), { name: "lipari.lessons" }),
);

export function notePassed(person: string, lesson: string) {
  usePassed.setState((all) => ({ [person]: [...new Set([...(all[person] ?? []), lesson])] }));
}

/** Goes on with the person's own copy of it, or makes one. */
export async function openLesson(person: string, lesson: string) {
  const projects = await call(api.GET("/api/v1/projects"));
  const own = projects.find((each) => each.lesson === lesson && each.owner.id === person);
  // On a phone it shares a row of tabs with the other panels.
  choosePanel("Lesson");
  if (own) navigate(projectAddress(own.id));
  else await createProject(lesson);
}
