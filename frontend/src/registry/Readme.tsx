import Markdown, { type Components } from "react-markdown";
import remarkGfm from "remark-gfm";
import { ArticleTable } from "../manual/ArticleTable";
import { snippetIn } from "../manual/snippet";
import { Code } from "./Code";
import "../manual/article.css";

const PLUGINS = [remarkGfm];

/** HTML in a README stays text. Its headings come below the page's own. */
const COMPONENTS: Components = {
  h1: "h2",
  a: ({ href, children }) =>
    /^(https?|mailto):/i.test(href ?? "") ? (
      <a href={href} rel="nofollow noreferrer">
        {children}
      </a>
    ) : (
      children
    ),
  // The page loads nothing from elsewhere, and a module holds only text.
  img: ({ alt }) => <span className="muted">{alt}</span>,
  table: ArticleTable,
  pre({ node }) {
    const { text, ending } = snippetIn(node);
    return <Code label="Example" path={`example.${ending}`} text={text} />;
  },
};

export function Readme({ text }: { text: string }) {
  return (
    <article className="article module-readme">
      <Markdown remarkPlugins={PLUGINS} components={COMPONENTS}>
        {text}
      </Markdown>
    </article>
  );
}
