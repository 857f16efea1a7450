import { Component, type ReactNode } from "react";
import { Failure } from "../ui/states.tsx";

/** A fault in one page leaves the menu working. */
export class PageBoundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    return "error" in this.state ? <Failure error={this.state.error} /> : this.props.children;
  }
}
