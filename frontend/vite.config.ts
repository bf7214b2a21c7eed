import { realpathSync } from "node:fs";
import { brotliCompressSync } from "node:zlib";
import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";

/** Puts a Brotli copy beside each script and style sheet, for the server to send as it is. */
const precompress: Plugin = {
  name: "precompress",
  generateBundle: {
    order: "post",
    handler(_, bundle) {
      for (const file of Object.values(bundle)) {
        if (!/\.(js|css)$/.test(file.fileName)) continue;
        const source = brotliCompressSync(file.type === "chunk" ? file.code : file.source);
        this.emitFile({ type: "asset", fileName: `${file.fileName}.br`, source });
      }
    },
  },
};

// The Host header is passed on as it is, so the server finds it equal to the Origin.
const backend = { target: process.env.LIPARI_SERVER ?? "http://127.0.0.1:8000", ws: true };

export default defineConfig({
  plugins: [react(), precompress],
  server: {
    // Where the server listens too: a browser shares its sign-in among the ports of one host.
    host: "127.0.0.1",
    proxy: { "/api/": backend, "/sign-in": backend },
    fs: { allow: [".", realpathSync("node_modules"), "../docs", "../tutorial", "../README.md"] },
  },
  build: {
    outDir: "../backend/lipari_backend/static",
    emptyOutDir: true,
    license: { fileName: "licenses.md" },
    // The content security policy allows no `data:` fonts.
    assetsInlineLimit: 0,
    // The first versions with `light-dark()`, which carries both themes.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    chunkSizeWarningLimit: 800,
  },
});
