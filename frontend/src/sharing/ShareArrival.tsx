import { useQuery } from "@tanstack/react-query";
import { Link } from "wouter";
import { navigate } from "wouter/use-browser-location";
import { LinkPending, useFragment } from "../accounts/entering";
import { api, call, ME, queries } from "../api/client";

export const SHARE_PREFIX = "share=";

export function useShareSecret() {
  const fragment = useFragment();
  return fragment.startsWith(SHARE_PREFIX) ? fragment.slice(SHARE_PREFIX.length) : "";
}

/** Trades the link's secret for its role, and then goes on to the rest of the address. */
export function ShareArrival({ secret }: { secret: string }) {
  const address = location.pathname + location.search;
  const request = useQuery({
    queryKey: ["share-link", secret],
    gcTime: 0,
    refetchOnWindowFocus: false,
    async queryFn() {
      await call(api.POST("/api/v1/entrance/share-link", { body: { secret } }));
      await queries.invalidateQueries({ queryKey: ME });
      navigate(address, { replace: true });
      return null;
    },
  });
  return (
    <LinkPending request={request}>
      <Link href={address} className="button" replace>
        Open it with my own account
      </Link>
    </LinkPending>
  );
}
