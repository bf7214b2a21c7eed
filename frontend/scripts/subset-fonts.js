// Cuts each font down to what nearly every page needs. The browser fetches the whole font only
// when a text holds some other letter.
import { mkdir, readFile, writeFile } from "node:fs/promises";
import subsetFont from "subset-font";

const ASCII = String.fromCodePoint(...Array.from({ length: 95 }, (_, index) => 32 + index));
const PUNCTUATION = "\u00a0·‘’“”…–—×›";
const SIGNS = "∈∉⊆∪∩∧∨¬≠≤≥←→∀∃≡●⌄⌘⇧⌥";

const LICENCE_NAMES = [13, 14];

const FONTS = [
  {
    name: "inter",
    source: "@fontsource-variable/inter/files/inter-latin-wght-normal.woff2",
    face: 'font-family: "Inter Common"; font-weight: 400 600;',
    letters: ASCII + PUNCTUATION,
    options: { variationAxes: { wght: { min: 400, max: 600 } }, keepFeatures: ["kern", "tnum"] },
  },
  {
    name: "mono",
    source: "jetbrains-mono/fonts/webfonts/JetBrainsMonoNL-Regular.woff2",
    face: 'font-family: "JetBrains Mono Common";',
    letters: ASCII + PUNCTUATION + SIGNS,
  },
];

const folder = new URL("../generated/", import.meta.url);
await mkdir(folder, { recursive: true });

const rules = [];
for (const { name, source, face, letters, options } of FONTS) {
  const whole = await readFile(new URL(`../node_modules/${source}`, import.meta.url));
  const subset = await subsetFont(whole, letters, {
    targetFormat: "woff2",
    preserveNameIds: LICENCE_NAMES,
    ...options,
  });
  await writeFile(new URL(`${name}.woff2`, folder), subset);
  const range = [...letters].map((letter) => `U+${letter.codePointAt(0).toString(16)}`);
  rules.push(
    `@font-face { ${face} font-display: swap; src: url(./${name}.woff2); unicode-range: ${range}; }`,
  );
}
await writeFile(new URL("fonts.css", folder), rules.join("\n"));
