import { Link } from "wouter";
import logo from "./logo.svg";

export function Brand({ compact }: { compact?: boolean }) {
  return (
    <Link href="/" className="brand" aria-label="Lipari home">
      <img src={logo} alt="" width={24} height={24} />
      <span className={compact ? "brand-name" : undefined}>Lipari</span>
    </Link>
  );
}
