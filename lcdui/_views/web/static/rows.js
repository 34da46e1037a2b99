// A row for each kind of entry.

import { confirmed } from "./dialogs.js";
import { announce, assign, make, newId, say, setText } from "./dom.js";
import { EDITORS } from "./editors.js";
import "./list.js";
import { isUnderWay } from "./requests.js";
import { Row } from "./row.js";
import { SettingRow } from "./setting.js";

/** A menu's part of the page's address. */
export const step = (address) => `/${encodeURIComponent(address.toWellFormed?.() ?? address)}`;

export function kindOf(entry) {
  if (entry.type === "menu") return MenuRow;
  if (entry.type === "gate" || entry.locked) return LockRow;
  if (entry.type in EDITORS) return SettingRow;
  return { heading: HeadingRow, action: ActionRow }[entry.type] ?? ReadingRow;
}

class HeadingRow extends Row {
  element = make("h2", { dir: "auto" });

  show({ label }) {
    setText(this.element, label);
  }
}

class ReadingRow extends Row {
  #label = make("span.label", { dir: "auto" });
  #value = make("span.value", { dir: "auto" });

  constructor(entry, client) {
    super(entry, client);
    this.element.append(make("p.field", {}, this.#label, " ", this.#value));
  }

  show({ label, text, disabled }) {
    setText(this.#label, label);
    setText(this.#value, text ?? "");
    this.element.classList.toggle("disabled", disabled);
  }
}

class MenuRow extends Row {
  #label = make("span.label", { dir: "auto" });
  #lock = make("span.value");
  #link = make("a.field.submenu", { role: "link" }, this.#label, " ", this.#lock);

  constructor(entry, client) {
    super(entry, client);
    this.element.append(this.#link);
  }

  show({ address, label, locked, disabled }, here) {
    setText(this.#label, label || say("Settings"));
    setText(this.#lock, locked ? say("Locked") : "");
    this.#link.ariaDisabled = disabled;
    if (disabled) this.#link.removeAttribute("href");
    else this.#link.href = here + step(address);
    this.element.classList.toggle("disabled", disabled);
  }
}

class ActionRow extends Row {
  #label = make("span.label", { dir: "auto" });
  #button = make("button.field.action", { onclick: () => this.#run() }, this.#label, " ", this.progress);

  constructor(entry, client) {
    super(entry, client);
    this.element.append(this.#button, this.note);
    this.#button.setAttribute("aria-describedby", this.note.id);
  }

  /** That of this page's own run, or else of one that somebody else has started. */
  get #state() {
    return this.request?.state ?? (this.entry.running && this.client.isConnected ? "working" : undefined);
  }

  show({ label, disabled }) {
    setText(this.#label, label);
    this.showOutcome(this.#state, { working: say("Running"), done: say("Done") });
    assign(this.#button, { disabled, ariaDisabled: String(disabled || isUnderWay(this.#state)) });
    this.element.classList.toggle("disabled", disabled);
  }

  showRequest() {
    this.show(this.entry);
  }

  async #run() {
    const { id, confirm } = this.entry;
    if (isUnderWay(this.#state)) return;
    const isConfirmed = Boolean(confirm) && this.client.isConnected; // Or else it is refused at once.
    if (isConfirmed && !(await confirmed(confirm))) return;
    this.client.requests.send(this.entry, { run: id, confirmed: isConfirmed });
  }
}

/** Asks for the PIN: in place of a menu's items, or, once pressed, of a secret. */
class LockRow extends Row {
  #label = make("label.label", { dir: "auto" });
  #hint = make("small", { dir: "auto" });
  #pin = make("input", { id: newId(), type: "password", inputMode: "numeric", autocomplete: "off" });
  #button = make("button");
  #timer = null;

  constructor(entry, client) {
    super(entry, client);
    this.#label.htmlFor = this.#pin.id;
    this.#pin.setAttribute("aria-describedby", this.note.id);
    const controls = make("div.control", {}, this.#pin, this.#button);
    const name = make("div.name", {}, this.#label, this.#hint, this.progress);
    this.element.append(make("div.field.lock", {}, name, controls), this.note);
    this.#ask(entry.type === "gate");
    this.#pin.addEventListener("keydown", ({ key }) => key === "Enter" && this.#try());
    this.#button.onclick = () => this.#try();
  }

  show({ type, label, disabled }) {
    setText(this.#label, type === "gate" ? say("Locked") : label);
    assign(this.#pin, { placeholder: say("PIN"), ariaLabel: `${label}: ${say("PIN")}`, disabled });
    assign(this.#button, { textContent: say("Unlock"), ariaLabel: `${say("Unlock")}: ${label}`, disabled });
    if (this.request) this.showRequest();
  }

  /** It stands where the person was typing. */
  showThatDraftWaits() {
    setText(this.#hint, say("What you typed has been kept"));
  }

  /** A secret may lock again before its change has ended, as a new password ends the connection. */
  showRequest() {
    if (!this.#timer) this.showOutcome(this.request?.state);
  }

  #ask(isAsking) {
    this.#pin.hidden = !isAsking;
    this.#button.classList.toggle("primary", isAsking);
  }

  async #try() {
    this.#ask(true);
    this.#pin.focus();
    const pin = this.#pin.value;
    if (!pin || this.#timer) return;
    this.#pin.value = "";
    const { refused, wait } = await this.client.ask({ unlock: this.entry.opens ?? this.entry.id, pin });
    this.showNote(wait ? waitText(wait) : (refused ?? ""));
    if (refused) announce(`${this.entry.label}: ${this.note.textContent}`);
    if (wait) this.#countTo(performance.now() + wait * 1000);
  }

  #countTo(end) {
    const left = end - performance.now();
    clearTimeout(this.#timer);
    this.showNote(left > 0 ? waitText(Math.ceil(left / 1000)) : "");
    this.#button.ariaDisabled = left > 0;
    this.#timer = left > 0 ? setTimeout(() => this.#countTo(end), left % 1000) : null;
  }
}

const waitText = (seconds) => say("Wrong PIN. Wait {seconds} s", { seconds });
