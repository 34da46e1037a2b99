// The app's entries as the page knows them, and requests to the app.

import { say } from "./dom.js";
import { Link } from "./link.js";

export class Client {
  entries = new Map();
  about = null;
  #members = new Map(); // By the menu's id, in order.
  #link;
  #waiting = new Map();
  #refs = 0;
  #longest = Infinity;

  constructor(onUpdate, onLost) {
    const receive = (message) => {
      if (message.ref) this.#settle(message.ref, message);
      if (!message.changed) return;
      this.#take(message);
      onUpdate();
    };
    this.#link = new Link("settings/socket", receive, (reason) => {
      for (const ref of this.#waiting.keys()) this.#settle(ref, { refused: say("Not connected") });
      onLost(reason);
    });
  }

  /** Gives the reply, which has `refused` if it was. Nothing is kept to be sent later. */
  async ask(request) {
    const message = { ...request, ref: ++this.#refs };
    if (!this.#link.isOpen) return { refused: say("Not connected") };
    if (new Blob([JSON.stringify(message)]).size >= this.#longest) return { refused: say("Too long") };
    this.#link.send(message);
    return new Promise((resolve) => this.#waiting.set(message.ref, resolve));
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

  #hasUse(entry) {
    if (entry.type === "heading") return false;
    if (entry.type !== "menu" || entry.locked) return true;
    return this.#members.get(entry.id)?.some((member) => this.#hasUse(member));
  }

  #take({ afresh, longest, about, changed, removed }) {
    if (afresh) this.entries.clear();
    this.#longest = longest ?? this.#longest;
    this.about = about ?? this.about;
    for (const id of removed) this.entries.delete(id);
    for (const entry of changed) this.entries.set(entry.id, entry);
    this.#members.clear();
    for (const entry of [...this.entries.values()].sort((a, b) => a.position - b.position)) {
      if (!this.#members.has(entry.parent)) this.#members.set(entry.parent, []);
      if (!entry.hidden) this.#members.get(entry.parent).push(entry);
    }
  }

  #settle(ref, reply) {
    this.#waiting.get(ref)?.(reply);
    this.#waiting.delete(ref);
  }
}
