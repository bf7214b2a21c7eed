import { noteSignedOut } from "./client";

const SIGNED_OUT = 4401;
const GONE = 4404;
const ROLE_CHANGED = 4409;
const UNAVAILABLE = 4503;
const CONNECT_TIMEOUT_MS = 10_000;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 5_000;
const GATEWAY_FAILURES = [502, 503, 504];

export type Link = "connecting" | "online" | "offline" | "gone";

interface Listener<Event> {
  onEvent: (event: Event) => void;
  /** A server that answers but cannot serve gives a `reason` for being offline. */
  onLink: (link: Link, reason?: string) => void;
}

const serverAnswers = (signal: AbortSignal) =>
  fetch("/healthz", { method: "HEAD", signal }).then(
    ({ status }) => !GATEWAY_FAILURES.includes(status),
    () => false,
  );

/** A websocket of JSON messages that reconnects. It is online from the server's first message. */
export class Socket<Command, Event> {
  private socket?: WebSocket;
  private timer?: number;
  private probe?: AbortController;
  private isInDoubt = false;
  private delay = FIRST_DELAY_MS;
  private readonly lifetime = new AbortController();

  constructor(
    private readonly path: string,
    private readonly listener: Listener<Event>,
  ) {
    for (const change of ["online", "offline"]) {
      window.addEventListener(change, () => this.reconnect(), { signal: this.lifetime.signal });
    }
    void this.connect();
  }

  send(command: Command) {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(command));
  }

  /** Gives up the present connection, which may be dead without anyone having said so. */
  reconnect() {
    if (this.lifetime.signal.aborted) return;
    this.drop();
    this.listener.onLink("connecting");
    void this.connect();
  }

  close() {
    this.lifetime.abort();
    this.drop();
  }

  /**
   * After each websocket that fails, a browser may hold the next one back for longer (RFC 6455,
   * 7.2.3), Firefox for up to a minute. So plain requests wait for the server to come back.
   */
  private async connect() {
    this.timer = window.setTimeout(() => this.closed(), CONNECT_TIMEOUT_MS);
    if (this.isInDoubt) {
      this.probe = new AbortController();
      const { signal } = this.probe;
      const answers = await serverAnswers(signal);
      if (signal.aborted) return;
      if (!answers) return this.closed();
    }
    this.open();
  }

  private open() {
    const socket = new WebSocket(location.origin.replace(/^http/, "ws") + this.path);
    let greeted = false;
    this.socket = socket;
    socket.onmessage = ({ data }) => {
      if (!greeted) {
        greeted = true;
        clearTimeout(this.timer);
        this.delay = FIRST_DELAY_MS;
        this.isInDoubt = false;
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
    this.isInDoubt = true;
    this.timer = window.setTimeout(() => this.connect(), this.delay * (0.5 + Math.random() / 2));
    this.delay = Math.min(this.delay * 2, LONGEST_DELAY_MS);
    this.listener.onLink("offline", code === UNAVAILABLE ? reason : undefined);
  }

  private drop() {
    clearTimeout(this.timer);
    this.probe?.abort();
    if (!this.socket) return;
    this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = undefined;
  }
}
