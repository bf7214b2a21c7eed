import { useQuery } from "@tanstack/react-query";
import { ApiFailure, api, call, ME } from "./client";

async function fetchMe() {
  try {
    return await call(api.GET("/api/v1/me"));
  } catch (failure) {
    if (failure instanceof ApiFailure && failure.code === "signed-out") return null;
    throw failure;
  }
}

/** The data is null for someone who is signed out, and who may sign in in another tab. */
export const useMe = () =>
  useQuery({
    queryKey: ME,
    queryFn: fetchMe,
    refetchOnWindowFocus: ({ state }) => !state.data,
    refetchOnMount: false,
  });
