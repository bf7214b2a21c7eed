import { api, call, ofRun, queries } from "../api/client";
import { useNewest } from "../api/newest";
import type { components, operations } from "../api/schema";

type Schemas = components["schemas"];

export type CallFrame = Schemas["CallFrame"];
export type Cause = Schemas["Cause"];
export type ClashView = Schemas["ClashView"];
export type Decision = Schemas["Decision"];
export type Evaluated = Schemas["Evaluated"];
export type Explanation = Schemas["Explanation"];
export type Guard = Schemas["Guard"];
export type Hit = Schemas["Hit"];
export type Moment = Schemas["Moment"];
export type NamedValue = Schemas["NamedValue"];
export type NewFork = Schemas["NewFork"];
export type Plan = Schemas["Plan-Input"];
export type Preview = Schemas["Preview"];
export type Read = Schemas["Read"];
export type SeriesRow = Schemas["SeriesRow"];
export type StepTrace = Schemas["StepTrace"];

type Inquiry = operations["inquire"]["requestBody"]["content"]["application/json"];

interface Replies {
  trace: StepTrace;
  moment: Moment;
  values: Evaluated[];
  series: SeriesRow[];
  why: Cause;
  "why-not": Explanation;
  search: Schemas["Search"];
  doubts: (string | null)[];
  preview: Preview;
  comparison: Schemas["Comparison"];
  divergence: Schemas["Divergence"];
  timeline: Schemas["TimelinePiece"];
}

export function inquire<Asked extends Inquiry>(run: string, body: Asked) {
  const options = { params: ofRun(run), body: body as Inquiry };
  return call(api.POST("/api/v1/runs/{run_id}/inquiries", options)) as Promise<
    Replies[Asked["type"]]
  >;
}

/** While the reply to a new inquiry is on its way, this still gives the last, and what it was to. */
export function useInquiry<Asked extends Inquiry>(run: string, inquiry: Asked) {
  const { loaded, ...request } = useNewest((wish) => inquire(wish.run, wish.inquiry), {
    run,
    inquiry,
  });
  const current = loaded?.wish.run === run ? loaded : undefined;
  return { reply: current?.result, asked: current?.wish.inquiry, ...request };
}

export const momentQuery = (run: string, step: number, event: number) => ({
  queryKey: ["moment", run, step, event],
  queryFn: () => inquire(run, { type: "moment", step, event }),
  staleTime: Number.POSITIVE_INFINITY,
});

export const momentAt = (run: string, step: number, event: number) =>
  queries.fetchQuery(momentQuery(run, step, event));
