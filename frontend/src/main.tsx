import "./styles/base.css";
import "./ui/controls.css";
import "./ui/overlays.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { setNonce } from "get-nonce";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { queries } from "./api/client";
import { App } from "./app/App";
import { styleNonce } from "./app/nonce";
import { followTheme } from "./app/theme";

setNonce(styleNonce);
followTheme();

createRoot(document.getElementById("root") as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queries}>
      <App />
    </QueryClientProvider>
  </StrictMode>,
);
