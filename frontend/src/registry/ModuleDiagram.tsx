import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Workflow } from "lucide-react";
import { useMemo, useState } from "react";
import { api, call } from "../api/client";
import { Canvas } from "../diagrams/Canvas";
import { Empty, Pending } from "../ui/Empty";
import { Prose } from "../ui/Prose";
import { MODULES, ofModule } from "./api";

export default function ModuleDiagram({ address }: { address: string }) {
  const [chosen, setChosen] = useState<string>();
  const [picked, setPicked] = useState<string>();
  const lights = useMemo(() => ({ picked }), [picked]);
  const params = { ...ofModule(address), query: { diagram: chosen } };
  const request = useQuery({
    queryKey: [MODULES, "diagram", address, chosen],
    queryFn: () => call(api.GET("/api/v1/modules/{scope}/{name}/diagram", { params })),
    placeholderData: keepPreviousData,
    staleTime: Number.POSITIVE_INFINITY,
  });
  if (!request.data) return <Pending what="the diagram" request={request} />;
  const { choices, diagram, trouble } = request.data;
  return (
    <>
      <div className="module-line">
        {choices
          .filter(({ is_suggested }) => is_suggested)
          .map(({ id, title }) => (
            <button
              key={id}
              type="button"
              className="choice module-choice"
              aria-pressed={id === (diagram?.id ?? chosen)}
              onClick={() => setChosen(id)}
            >
              {title}
            </button>
          ))}
      </div>
      {diagram ? (
        <div className="module-diagram">
          <Canvas
            diagram={diagram}
            identity={`${address} ${diagram.id}`}
            lights={lights}
            exports={[]}
            onPick={(id) => setPicked(id ?? undefined)}
          />
        </div>
      ) : (
        <Empty icon={Workflow} title="There is no diagram">
          <Prose text={trouble ?? "It has no control states, blocks or modules to draw."} />
        </Empty>
      )}
    </>
  );
}
