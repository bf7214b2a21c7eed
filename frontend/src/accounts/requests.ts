import { useQuery } from "@tanstack/react-query";
import { api, call, queries } from "../api/client";
import { toastFailure } from "../ui/toast";

/** Every list of people, rights and deleted things has a key that starts with this. */
export const PEOPLE = "people";

export const usePeopleQuery = <Data>(key: string[], queryFn: () => Promise<Data>) =>
  useQuery({ queryKey: [PEOPLE, ...key], queryFn, gcTime: 0 });

/** Makes a change, and resolves once the lists on the page show it. */
export async function change<Data>(request: Parameters<typeof call<Data>>[0]) {
  const data = await call(request);
  await queries.invalidateQueries({ queryKey: [PEOPLE] });
  return data;
}

/** For a control with no place of its own for a refusal. */
export const changeOrToast = (request: Parameters<typeof call>[0]) =>
  change(request).catch(toastFailure);

export const useEntrance = () =>
  useQuery({ queryKey: ["entrance"], queryFn: () => call(api.GET("/api/v1/entrance")) });

export const useTeams = () => usePeopleQuery(["teams"], () => call(api.GET("/api/v1/teams")));
