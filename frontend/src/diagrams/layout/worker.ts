import ELK, { type ElkNode } from "elkjs/lib/elk-api";
import workerUrl from "elkjs/lib/elk-worker.min.js?url";

let running: { elk: InstanceType<typeof ELK>; failure: Promise<never> } | undefined;

export function inWorker(graph: ElkNode) {
  if (!running) {
    const worker = new Worker(workerUrl);
    const failure = new Promise<never>((_, reject) =>
      worker.addEventListener("error", () => {
        running = undefined;
        reject(new Error("The part of the page that lays out diagrams could not be loaded."));
      }),
    );
    running = { elk: new ELK({ workerFactory: () => worker, algorithms: ["layered"] }), failure };
  }
  return Promise.race([running.elk.layout(graph), running.failure]);
}

/** Starts the worker on a small graph, since most of a first layout is the compiling of its code. */
export async function warmUp() {
  if (running) return;
  const size = { width: 40, height: 20 };
  const children = [..."abcd"].map((id) => ({ id, ...size }));
  const edges = ["ab", "ac", "bc", "bd", "cd"].map((id) => ({
    id,
    sources: [id.charAt(0)],
    targets: [id.charAt(1)],
    labels: [{ text: id, ...size }],
  }));
  await inWorker({ id: "root", layoutOptions: { "elk.algorithm": "layered" }, children, edges });
}
