import { useQuery } from "@tanstack/react-query";
import { ApiFailure, api, call, ME } from "./client";

async function fetchMe() {
  // The server has said so in the page. That holds only for the first time of asking.
  const stranger = document.querySelector("meta[name=visitor][content=stranger]");
  stranger?.remove();
  if (stranger) return null;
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
