import type { ReactNode } from "react";
import { Page } from "../../ui/layout.tsx";
import { Subscriptions } from "./subscriptions.tsx";
import { Targets } from "./targets.tsx";

export function ChangesPage(): ReactNode {
  return (
    <Page
      title="Changes"
      lead="Who follows this database, and how far behind. Open a subscription to watch its events."
    >
      <Subscriptions />
      <Targets />
    </Page>
  );
}
