import type { ReactNode } from "react";
import { Link } from "wouter";
import { Brand } from "../ui/Brand";
import { useTitle } from "./useTitle";
import "./message-page.css";

export function MessagePage({ title, children }: { title: string; children: ReactNode }) {
  useTitle(title);
  return (
    <main className="message-page">
      <div className="message-card">
        <Brand />
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

export function WaitingPage() {
  return (
    <main className="message-page muted waiting">
      <p role="status">Opening Lipari…</p>
    </main>
  );
}

export function HomeLink() {
  return (
    <Link href="/" className="button">
      Go to your projects
    </Link>
  );
}
