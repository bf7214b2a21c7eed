import { type ComponentType, createElement, memo, type ReactNode } from "react";
import Markdown, { type Components, type ExtraProps } from "react-markdown";
import remarkGfm from "remark-gfm";
import { Link } from "wouter";
import { ArticleTable } from "./ArticleTable";
import { addressOfLink, follow } from "./addresses";
import { Listing } from "./Listing";
import { sectionsOf } from "./sections";
import { type Snippet, snippetIn } from "./snippet";
import "./article.css";

const PLUGINS = [remarkGfm];
const PICTURES = import.meta.glob<string>("../../../docs/**/*.{png,svg}", {
  query: "?url",
  import: "default",
  eager: true,
});

interface ArticleProps {
  /** In the repository. Its links start from there. */
  path: string;
  text: string;
  /** It stands beside the user's work: links open another tab, and headings are a level lower. */
  isAside?: boolean;
  /** Stands for a link to a file that is no page of the manual. */
  FileLink?: ComponentType<{ href: string; children: ReactNode }>;
  /** Stands in the corner of a listing. */
  tools?: (snippet: Snippet) => ReactNode;
}

/** One of Lipari's own Markdown pages. */
export const Article = memo(function Article({
  path,
  text,
  isAside,
  FileLink,
  tools,
}: ArticleProps) {
  const sections = sectionsOf(text);

  function heading({ node, children }: ExtraProps & { children?: ReactNode }) {
    const section = sections.find(({ line }) => line === node?.position?.start.line);
    const tag = `h${(section?.level ?? 2) + Number(isAside ?? false)}`;
    return createElement(tag, isAside ? {} : { id: section?.anchor, tabIndex: -1 }, children);
  }

  const components: Components = {
    ...Object.fromEntries(["h1", "h2", "h3", "h4"].map((tag) => [tag, heading])),
    a({ href = "", children }) {
      const isElsewhere = /^\w+:/.test(href);
      const address = isElsewhere ? href : addressOfLink(href, path);
      if (!address) return FileLink ? <FileLink href={href}>{children}</FileLink> : children;
      if (!isElsewhere && !isAside) return <Link href={address}>{children}</Link>;
      return (
        <a href={address} target="_blank" rel="noreferrer">
          {children}
        </a>
      );
    },
    img: ({ src = "", alt }) => (
      <img src={PICTURES[`../../../${follow(src, path).path}`]} alt={alt} />
    ),
    // A corner of a table has nothing to say.
    th: ({ children }) => (children ? <th>{children}</th> : <td />),
    table: ArticleTable,
    pre({ node }) {
      const { text, ending } = snippetIn(node);
      return (
        <div className="article-listing">
          <Listing text={text} ending={ending} />
          {tools?.({ text, ending })}
        </div>
      );
    },
  };
  return (
    <Markdown remarkPlugins={PLUGINS} components={components}>
      {text}
    </Markdown>
  );
});
