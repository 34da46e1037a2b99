// The socket to the app, which is opened again whenever it is lost.

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 2000;
const SILENCE_MS = 6000; // The app speaks each second, unless it is stuck or its machine has gone.
const TRY_AGAIN_LATER = 1013;

export class Link {
  heard = null; // The app's time in its last message.
  #path;
  #onState;
  #onLost;
  #socket = null;
  #watchdog = null;
  #frame = null;
  #retryMs = FIRST_RETRY_MS;

  /** `onLost` is told why: "gone", "full" or "refused". */
  constructor(path, onState, onLost) {
    this.#path = path;
    this.#onState = onState;
    this.#onLost = onLost;
    this.#open();
  }

  /**
   * Input is dropped while the app is away, as it would land on a screen that nobody saw. A socket
   * may be dead and yet seem open, so the app also drops whatever has an old `heard`.
   */
  send(message) {
    if (this.isOpen) this.#socket.send(JSON.stringify({ ...message, heard: this.heard }));
  }

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN && this.heard !== null;
  }

  #open() {
    const url = new URL(this.#path + location.search, location.href);
    url.protocol = location.protocol.replace("http", "ws");
    const socket = (this.#socket = new WebSocket(url));
    socket.onclose = ({ code }) => this.#lose(code);
    socket.onmessage = ({ data }) => {
      clearTimeout(this.#watchdog);
      this.#retryMs = FIRST_RETRY_MS;
      // A hidden tab gets no animation frames, so it asks for nothing and costs the app nothing.
      cancelAnimationFrame(this.#frame);
      this.#frame = requestAnimationFrame(() => {
        if (socket !== this.#socket) return;
        if (this.isOpen) socket.send('"next"');
        this.#expectAnswer();
      });
      const message = JSON.parse(data);
      this.heard = message.now ?? this.heard;
      this.#onState(message);
    };
    this.#expectAnswer();
  }

  #expectAnswer() {
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#lose(), SILENCE_MS);
  }

  async #lose(code) {
    clearTimeout(this.#watchdog);
    this.#socket.onclose = this.#socket.onmessage = null;
    this.#socket.close();
    this.#socket = this.heard = null;
    const isRetry = this.#retryMs > FIRST_RETRY_MS;
    if (code === TRY_AGAIN_LATER) this.#onLost("full");
    else this.#onLost(isRetry && (await isRefused()) ? "refused" : "gone");
    setTimeout(() => this.#open(), this.#retryMs);
    this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
  }
}

/** A socket does not say why it failed, but the page's own address does. */
async function isRefused() {
  try {
    const signal = AbortSignal.timeout(LONGEST_RETRY_MS);
    return (await fetch(location.href, { method: "HEAD", signal })).status === 403;
  } catch {
    return false;
  }
}
