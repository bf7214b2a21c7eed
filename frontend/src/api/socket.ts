import { noteSignedOut } from "./client";

const SIGNED_OUT = 4401;
const GONE = 4404;
const ROLE_CHANGED = 4409;
const UNAVAILABLE = 4503;
const CONNECT_TIMEOUT_MS = 10_000;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 5_000;

export type Link = "connecting" | "online" | "offline" | "gone";

interface Listener<Event> {
  onEvent: (event: Event) => void;
  /** A server that answers but cannot serve gives a `reason` for being offline. */
  onLink: (link: Link, reason?: string) => void;
}

/** A websocket of JSON messages that reconnects. It is online from the server's first message. */
export class Socket<Command, Event> {
  private socket?: WebSocket;
  private timer?: number;
  private delay = FIRST_DELAY_MS;
  private readonly lifetime = new AbortController();

  constructor(
    private readonly path: string,
    private readonly listener: Listener<Event>,
  ) {
    for (const change of ["online", "offline"]) {
      window.addEventListener(change, () => this.reconnect(), { signal: this.lifetime.signal });
    }
    this.connect();
  }

  send(command: Command) {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(command));
  }

  /** Gives up the present connection, which may be dead without anyone having said so. */
  reconnect() {
    if (this.lifetime.signal.aborted) return;
    this.drop();
    this.listener.onLink("connecting");
    this.connect();
  }

  close() {
    this.lifetime.abort();
    this.drop();
  }

  private connect() {
    const socket = new WebSocket(location.origin.replace(/^http/, "ws") + this.path);
    let greeted = false;
    this.socket = socket;
    this.timer = window.setTimeout(() => this.closed(), CONNECT_TIMEOUT_MS);
    socket.onmessage = ({ data }) => {
      if (!greeted) {
        greeted = true;
        clearTimeout(this.timer);
        this.delay = FIRST_DELAY_MS;
        this.listener.onLink("online");
      }
      this.listener.onEvent(JSON.parse(data));
    };
    socket.onclose = ({ code, reason }) => this.closed(code, reason);
  }

  private closed(code?: number, reason?: string) {
    if (code === ROLE_CHANGED) return this.reconnect();
    if (code === SIGNED_OUT || code === GONE) {
      this.close();
      return code === GONE ? this.listener.onLink("gone") : void noteSignedOut();
    }
    this.drop();
    this.timer = window.setTimeout(() => this.connect(), this.delay * (0.5 + Math.random() / 2));
    this.delay = Math.min(this.delay * 2, LONGEST_DELAY_MS);
    this.listener.onLink("offline", code === UNAVAILABLE ? reason : undefined);
  }

  private drop() {
    clearTimeout(this.timer);
    if (!this.socket) return;
    this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = undefined;
  }
}
