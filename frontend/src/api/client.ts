import { QueryClient } from "@tanstack/react-query";
import createClient from "openapi-fetch";
import type { paths } from "./schema";
import type { Failure, Problem } from "./types";

const TIMEOUT_MS = 30_000;
const UPLOAD_TIMEOUT_MS = 300_000;
const OUTAGE_RETRY_MS = 3_000;

export const UNREACHABLE = "The server does not answer. Check that Lipari is running.";

/** Its message is a sentence for the user. */
export class ApiFailure extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly problems: Problem[] = [],
    /** A part of the service is away, so the same request may well succeed later. */
    readonly isOutage = false,
  ) {
    super(message);
  }
}

/** Why something could not be done, with the errors in the model if those are the reason. */
export interface Trouble {
  message: string;
  problems: Problem[];
}

export const troubleOf = (failure: unknown): Trouble => ({
  message: (failure as Error).message,
  problems: failure instanceof ApiFailure ? failure.problems : [],
});

/** How long to wait before making a failed request again by itself, if at all. */
export const retryDelay = (error: unknown) =>
  error instanceof ApiFailure && error.isOutage ? OUTAGE_RETRY_MS : false;

export const api = createClient<paths>({
  fetch(request) {
    const uploads = request.headers.get("Content-Type")?.startsWith("multipart/");
    const signal = AbortSignal.timeout(uploads ? UPLOAD_TIMEOUT_MS : TIMEOUT_MS);
    return fetch(request, { signal });
  },
});

export const queries = new QueryClient({
  defaultOptions: {
    queries: {
      retry: false,
      refetchInterval: (query) => retryDelay(query.state.error),
      // A server on this machine answers even when the browser thinks that it is offline.
      networkMode: "always",
    },
  },
});

export const ME = ["me"];

export const noteSignedOut = () => queries.setQueryData(ME, null);

type Answer<Data> = { data?: Data; error?: Failure; response: Response };

/** The answer's data. Whatever goes wrong becomes an `ApiFailure`. */
export async function call<Data>(request: Promise<Answer<Data>>): Promise<Data> {
  const { data, error, response } = await request.catch((failure) => {
    throw new ApiFailure("unreachable", UNREACHABLE, [], failure?.name !== "TimeoutError");
  });
  if (response.ok) return data as Data;
  // A proxy in front of a stopped server answers with a page of its own.
  if (!error?.message) throw new ApiFailure("unreachable", UNREACHABLE, [], true);
  if (error.code === "signed-out") noteSignedOut();
  throw new ApiFailure(
    error.code,
    error.message,
    error.problems,
    response.headers.has("Retry-After"),
  );
}

export const ofProject = (id: string) => ({ path: { project_id: id } });

export const ofRun = (id: string) => ({ path: { run_id: id } });
