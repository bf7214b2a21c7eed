import { Upload as UploadIcon } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";
import { toastFailure } from "../ui/toast";
import { dropped, type Upload } from "./uploads";
import "./drop-target.css";

interface DropTargetProps {
  label: string;
  onDrop: (uploads: Upload[]) => Promise<unknown>;
}

/** Makes the whole window take dropped files and folders. */
export function DropTarget({ label, onDrop }: DropTargetProps) {
  const [depth, setDepth] = useState(0);
  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "dragenter") setDepth((before) => before + 1);
    if (event.type === "dragleave") setDepth((before) => Math.max(0, before - 1));
    if (event.type !== "drop") return;
    setDepth(0);
    dropped(event.dataTransfer).then(onDrop).catch(toastFailure);
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ["dragenter", "dragover", "dragleave", "drop"] as const) {
      window.addEventListener(type, onDrag, { capture: true, signal: listening.signal });
    }
    return () => listening.abort();
  }, []);
  if (depth === 0) return null;
  return (
    <div className="drop-target">
      <UploadIcon aria-hidden />
      {label}
    </div>
  );
}
