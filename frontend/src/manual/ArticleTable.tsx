import type { ReactNode } from "react";

export function ArticleTable({ children }: { children?: ReactNode }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div className="article-table" tabIndex={0}>
      <table>{children}</table>
    </div>
  );
}
