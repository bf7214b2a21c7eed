import { type ComponentType, lazy, Suspense } from "react";

/** A component whose code is fetched when it is first on the screen. */
export function deferred<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, ComponentType>>,
  name: Name,
) {
  const View = lazy<ComponentType>(async () => ({ default: (await load())[name] }));
  return () => (
    <Suspense>
      <View />
    </Suspense>
  );
}
