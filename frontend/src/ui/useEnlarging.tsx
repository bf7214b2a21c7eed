import { Maximize2, Minimize2 } from "lucide-react";
import { useState } from "react";
import { IconButton } from "./Button";

/** A picture's class, and the button that lets it cover the editor too. */
export function useEnlarging(what: string) {
  const [isLarge, setLarge] = useState(false);
  const button = (
    <IconButton
      label={`${isLarge ? "Shrink" : "Enlarge"} the ${what}`}
      icon={isLarge ? Minimize2 : Maximize2}
      onClick={() => setLarge(!isLarge)}
    />
  );
  return { className: isLarge ? "picture large" : "picture", button, isLarge, setLarge };
}
