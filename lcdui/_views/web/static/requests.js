// The latest change or run that this page has asked of each item, and what has become of it.
//
// Its `state` is "sent", then perhaps "working", and ends as "done", "refused" or "failed". It is
// "unsent" if there was no connection, and "lost" if that broke before the end. After a restart
// of the app, one that was lost is "unknown".

import { say } from "./dom.js";

const DONE_MS = 5000;
const PAGE = crypto.getRandomValues(new Uint32Array(3)).join("");

export const isUnderWay = (state) => ["sent", "working"].includes(state);

/** What went wrong, if anything has. */
export function troubleWith(request) {
  const ours = {
    unsent: () => say("Not connected"),
    lost: () => say("Not connected. The result is not known yet"),
    unknown: () => say("The app has restarted. The result is not known"),
  };
  return ours[request?.state]?.() ?? request?.reason ?? "";
}

export class Requests {
  #latest = new Map();
  #client;
  #onChange;
  #count = 0;

  /** `onChange` is given the key, and the request if it has moved on. */
  constructor(client, onChange) {
    this.#client = client;
    this.#onChange = onChange;
  }

  of(key) {
    return this.#latest.get(key);
  }

  /** `onReply` hears each of the app's replies first. */
  send({ id: key, label }, message, onReply = () => {}) {
    const request = { key, label, onReply, ticket: `${PAGE}-${++this.#count}`, since: this.#client.heard };
    this.#latest.set(key, request);
    const refusal = this.#post(request, message);
    if (!refusal) this.#move(request, "sent");
    else this.#move(request, this.#client.isConnected ? "refused" : "unsent", refusal);
  }

  forget(key) {
    if (this.#latest.delete(key)) this.#onChange(key);
  }

  /** The person has gone on. What has not ended is still to be told. */
  forgetIfEnded(key) {
    const state = this.of(key)?.state;
    if (!isUnderWay(state) && state !== "lost") this.forget(key);
  }

  noteOutdated(refs) {
    for (const { key, ref } of this.#latest.values()) if (refs.includes(ref)) this.forget(key);
  }

  noteLoss() {
    for (const request of this.#latest.values()) if (isUnderWay(request.state)) this.#move(request, "lost");
  }

  /** The app is asked what became of each. Nothing is ever sent a second time. */
  noteReturn(isRestart) {
    for (const request of this.#latest.values()) {
      const { key, state, since } = request;
      if (!isRestart && ["lost", "failed"].includes(state)) this.#post(request, { recall: key, since });
      else if (state === "lost") this.#move(request, "unknown");
      else this.forget(key);
    }
  }

  #post(request, message) {
    const { ref, refused } = this.#client.post({ ...message, ticket: request.ticket }, (reply) => {
      const reason = reply.refused ?? reply.failed;
      const state = reply.began ? "working" : "refused" in reply ? "refused" : "failed" in reply ? "failed" : "done";
      request.onReply(state, reply);
      this.#move(request, state, reason);
    });
    request.ref = ref;
    return refused;
  }

  #move(request, state, reason) {
    const isLatest = () => this.#latest.get(request.key) === request;
    const isNews = request.state !== state;
    Object.assign(request, { state, reason });
    if (isNews && isLatest()) this.#onChange(request.key, request);
    if (state === "done") setTimeout(() => isLatest() && this.forget(request.key), DONE_MS);
  }
}
