// What all rows share. `show` is called again with every change to the entry, and `showRequest`
// whenever what was asked of it moves on.

import { make, newId, say, setText } from "./dom.js";
import { troubleWith } from "./requests.js";

export class Row {
  element = make("div.row", { tabIndex: -1 });
  note = make("p.note", { id: newId(), dir: "auto" });
  /** It has a place of its own in the row, so that neither its coming nor its going moves a control. */
  progress = make("span.progress", { dir: "auto" });

  constructor(entry, client) {
    this.entry = entry;
    this.client = client;
  }

  get request() {
    return this.client.requests.of(this.entry.id);
  }

  suits(entry) {
    return entry.type === this.entry.type;
  }

  showRequest() {}

  /** Its first letter becomes a capital, unless that belongs to something that it quotes. */
  showNote(text) {
    setText(this.note, text).classList.toggle("sentence", /^\p{L}/u.test(text));
  }

  showOutcome(state, { working = say("Working…"), done = say("Saved") } = {}) {
    this.showNote(troubleWith(this.request));
    setText(this.progress, { sent: say("Waiting…"), working, done }[state] ?? "");
    if ((this.element.dataset.state ?? "") !== (state ?? "")) this.element.dataset.state = state ?? "";
  }
}
