import { Component, type ReactNode } from "react";
import { Button } from "../ui/Button";
import { MessagePage } from "./MessagePage";

export class Boundary extends Component<{ children: ReactNode }, { failed: boolean }> {
  state = { failed: false };

  static getDerivedStateFromError() {
    return { failed: true };
  }

  render() {
    if (!this.state.failed) return this.props.children;
    return (
      <MessagePage title="This page has stopped working">
        <p>What you typed is kept, on the server or in this browser.</p>
        <Button onClick={() => location.reload()}>Load the page again</Button>
      </MessagePage>
    );
  }
}
