// The app's entries as the page knows them, and requests to the app.

import { say } from "./dom.js";
import { Drafts } from "./drafts.js";
import { Link } from "./link.js";
import { Requests } from "./requests.js";

const STAMP_SIZE = 32; // The link adds `heard`.

export class Client {
  entries = new Map();
  about = null;
  isConnected = false;
  drafts = new Drafts();
  #members = new Map(); // By the menu's id, in order.
  #link;
  #waiting = new Map(); // Those who hear the replies, by ref.
  #refs = 0;
  #longest = Infinity;
  #run = null; // It changes when the app restarts.

  constructor({ onUpdate, onRequest, onReturn, onLost }) {
    this.requests = new Requests(this, onRequest);
    const receive = (message) => {
      this.#waiting.get(message.ref ?? message.began)?.onReply(message);
      this.#waiting.delete(message.ref);
      if (message.changed) this.#take(message);
      if (message.afresh) this.#begin(message);
      if (message.changed) onUpdate();
      if (message.afresh) onReturn();
      if (message.outdated) this.requests.noteOutdated(message.outdated);
    };
    this.#link = new Link("settings/socket", receive, (reason) => {
      this.isConnected = false;
      for (const { onLoss } of this.#waiting.values()) onLoss?.();
      this.#waiting.clear();
      this.requests.noteLoss();
      onLost(reason);
    });
  }

  get heard() {
    return this.#link.heard;
  }

  /** Gives its `ref`, or why it is `refused` here. Nothing is kept to be sent later. */
  post(request, onReply, onLoss) {
    const message = { ...request, ref: ++this.#refs };
    if (!(this.isConnected &&= this.#link.isOpen)) return { refused: say("Not connected") };
    if (new Blob([JSON.stringify(message)]).size + STAMP_SIZE >= this.#longest) return { refused: say("Too long") };
    this.#link.send(message);
    this.#waiting.set(message.ref, { onReply, onLoss });
    return { ref: message.ref };
  }

  /** For what has one reply, which has `refused` if it was. */
  ask(request) {
    return new Promise((resolve) => {
      const refuse = (refused = say("Not connected")) => resolve({ refused, isOffline: !this.isConnected });
      const { refused } = this.post(request, resolve, refuse);
      if (refused) refuse(refused);
    });
  }

  /** The first menu at the top is the home page, and anything else there follows its items. */
  get home() {
    return this.#members.get(null)?.find((entry) => entry.type === "menu");
  }

  /** What to show of a menu. A submenu or a heading with nothing under it is left out. */
  listed(menu) {
    const membersOf = (id) => this.#members.get(id) ?? [];
    // A menu that is kept beside the home page, with no name of its own, is part of that page.
    const isPart = ({ type, label, locked }) => type === "menu" && !locked && ["", this.about.title].includes(label);
    const others = menu === this.home ? membersOf(null).filter((entry) => entry !== menu) : [];
    const all = [...membersOf(menu?.id), ...others.flatMap((entry) => (isPart(entry) ? membersOf(entry.id) : entry))];
    const seen = all.filter((entry) => entry.type === "heading" || this.#hasUse(entry));
    const isItem = (entry) => entry && entry.type !== "heading";
    return seen.filter((entry, place) => isItem(entry) || isItem(seen[place + 1]));
  }

  /** The menus through which an item is reached from `menu`, or null if it is not. */
  wayTo(key, menu = this.home) {
    for (const entry of this.listed(menu)) {
      if (entry.id === key) return [];
      const rest = entry.type === "menu" && !entry.disabled && this.wayTo(key, entry);
      if (rest) return [entry, ...rest];
    }
    return null;
  }

  #hasUse(entry) {
    if (entry.type === "heading") return false;
    if (entry.type !== "menu" || entry.locked) return true;
    return this.#members.get(entry.id)?.some((member) => this.#hasUse(member));
  }

  #take({ afresh, about, changed, removed }) {
    if (afresh) this.entries.clear();
    this.about = about ?? this.about;
    for (const id of removed) this.entries.delete(id);
    for (const entry of changed) this.entries.set(entry.id, entry);
    this.#members.clear();
    for (const entry of [...this.entries.values()].sort((a, b) => a.position - b.position)) {
      if (!this.#members.has(entry.parent)) this.#members.set(entry.parent, []);
      if (!entry.hidden) this.#members.get(entry.parent).push(entry);
    }
  }

  #begin({ longest, run }) {
    const isRestart = run !== this.#run;
    [this.isConnected, this.#longest, this.#run] = [true, longest, run];
    if (isRestart) this.drafts.dropSecrets();
    this.requests.noteReturn(isRestart);
  }
}
