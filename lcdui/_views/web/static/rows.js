// A row for each kind of entry. `show` is called again with every change to the entry.

import { confirmed } from "./dialogs.js";
import { announce, assign, make, newId, say, setText, toast } from "./dom.js";
import { EDITORS, Field } from "./editors.js";
import "./list.js";

const SETTLE_MS = 500; // By then the app has said what it made of a change, if that is news.

export function kindOf(entry) {
  if (entry.type === "menu") return MenuRow;
  if (entry.type === "gate" || entry.locked) return LockRow;
  if (entry.type in EDITORS) return SettingRow;
  return { heading: HeadingRow, action: ActionRow }[entry.type] ?? ReadingRow;
}

class Row {
  element = make("div.row", { tabIndex: -1 });
  note = make("p.note", { id: newId(), dir: "auto" });

  suits(entry) {
    return entry.type === this.entry.type;
  }

  /** It stays beside the control until the next try. */
  showRefusal(reason = "") {
    setText(this.note, reason);
    if (reason) announce(`${this.entry.label}: ${reason}`);
  }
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

  constructor() {
    super();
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

  constructor() {
    super();
    this.element.append(this.#link);
  }

  show({ id, label, locked, disabled }, address) {
    setText(this.#label, label || say("Settings"));
    setText(this.#lock, locked ? say("Locked") : "");
    this.#link.ariaDisabled = disabled;
    if (disabled) this.#link.removeAttribute("href");
    else this.#link.href = address + id;
    this.element.classList.toggle("disabled", disabled);
  }
}

class ActionRow extends Row {
  #label = make("span.label", { dir: "auto" });
  #state = make("span.value");
  #button = make("button.field.action", {}, this.#label, " ", this.#state);

  constructor({ id }, client) {
    super();
    this.element.append(this.#button, this.note);
    this.#button.setAttribute("aria-describedby", this.note.id);
    this.#button.onclick = async () => {
      const { running, confirm } = this.entry;
      if (running || (confirm && !(await confirmed(confirm)))) return;
      const { refused } = await client.ask({ run: id, confirmed: Boolean(confirm) });
      this.showRefusal(refused);
      if (refused === undefined) toast(`${this.entry.label}: ${say("Started")}`);
    };
  }

  show({ label, running, disabled }) {
    setText(this.#label, label);
    setText(this.#state, running ? say("Running") : "");
    assign(this.#button, { disabled, ariaDisabled: String(running || disabled) });
    this.element.classList.toggle("disabled", disabled);
    this.element.classList.toggle("running", running);
  }
}

/** Asks for the PIN: in place of a menu's items, or, once pressed, of a secret. */
class LockRow extends Row {
  #label = make("label.label", { dir: "auto" });
  #pin = make("input", { id: newId(), type: "password", inputMode: "numeric", autocomplete: "off" });
  #button = make("button");
  #timer = null;

  constructor({ type }, client) {
    super();
    this.#label.htmlFor = this.#pin.id;
    this.#pin.setAttribute("aria-describedby", this.note.id);
    const controls = make("div.control", {}, this.#pin, this.#button);
    this.element.append(make("div.field.lock", {}, this.#label, controls), this.note);
    this.#ask(type === "gate");
    this.#pin.addEventListener("keydown", ({ key }) => key === "Enter" && this.#try(client));
    this.#button.onclick = () => this.#try(client);
  }

  show({ type, label, disabled }) {
    setText(this.#label, type === "gate" ? say("Locked") : label);
    assign(this.#pin, { placeholder: say("PIN"), ariaLabel: `${label}: ${say("PIN")}`, disabled });
    assign(this.#button, { textContent: say("Unlock"), ariaLabel: `${say("Unlock")}: ${label}`, disabled });
  }

  #ask(isAsking) {
    this.#pin.hidden = !isAsking;
    this.#button.classList.toggle("primary", isAsking);
  }

  async #try(client) {
    this.#ask(true);
    this.#pin.focus();
    const pin = this.#pin.value;
    if (!pin || this.#timer) return;
    this.#pin.value = "";
    const { refused, wait } = await client.ask({ unlock: this.entry.opens ?? this.entry.id, pin });
    this.showRefusal(wait ? waitText(wait) : refused);
    if (wait) this.#countTo(performance.now() + wait * 1000);
  }

  #countTo(end) {
    const left = end - performance.now();
    clearTimeout(this.#timer);
    this.note.textContent = left > 0 ? waitText(Math.ceil(left / 1000)) : "";
    this.#button.ariaDisabled = left > 0;
    this.#timer = left > 0 ? setTimeout(() => this.#countTo(end), left % 1000) : null;
  }
}

const waitText = (seconds) => say("Wrong PIN. Wait {seconds} s", { seconds });

/** What is picked is sent at once. What is typed is a draft, which no update touches, until Save. */
class SettingRow extends Row {
  #client;
  #field;
  #save = make("button.primary", { onclick: (event) => this.#finish(event, () => this.#send()) });
  #cancel = make("button", { onclick: (event) => this.#finish(event, () => this.#revert()) });
  #buttons = make("div.buttons", { hidden: true }, this.#cancel, this.#save);
  #edits = 0;
  #sentEdits = 0;
  #settledEdits = 0;
  #timer;

  constructor(entry, client) {
    super();
    this.#client = client;
    const browse = (fields, folder) => client.ask({ browse: entry.id, fields, folder });
    this.#field = new Field(entry, browse, this.note.id);
    const { element, editor } = this.#field;
    this.element.append(element, this.note, this.#buttons);
    element.addEventListener("input", () => this.#edit());
    if (!editor.isTyped) element.addEventListener("change", () => this.#send());
    // A slider that is let go where it began fires no `change`.
    const letGo = () => setTimeout(() => this.#edits > this.#sentEdits && this.#revert());
    if (entry.slider) element.onpointerup = element.onpointercancel = letGo;
    element.addEventListener("keydown", ({ key, target, isComposing }) => {
      if (this.#buttons.hidden || isComposing || !target.matches("input")) return;
      if (key === "Enter") this.#send();
      if (key === "Escape") this.#revert();
    });
  }

  suits(entry) {
    return super.suits(entry) && entry.slider === this.entry.slider;
  }

  show(entry) {
    setText(this.#save, say("Save"));
    setText(this.#cancel, say("Cancel"));
    this.#save.disabled = entry.disabled;
    this.#field.describe(entry);
    if (this.#edits === this.#settledEdits) this.#field.editor.write(entry.value, entry.text);
    this.element.classList.toggle("disabled", entry.disabled);
  }

  #edit() {
    this.#edits++;
    this.#buttons.hidden = !this.#field.editor.isTyped;
    this.#judge(undefined);
  }

  #judge(refused) {
    this.showRefusal(refused);
    this.#field.editor.control.ariaInvalid = refused !== undefined;
  }

  /** The button is about to go. A finger should not bring the keyboard back up. */
  #finish({ detail }, act) {
    const control = detail ? null : this.element.querySelector("input:enabled");
    (control ?? this.element).focus({ preventScroll: true });
    act();
  }

  #settle() {
    this.#settledEdits = this.#edits;
    this.#buttons.hidden = true;
  }

  #revert() {
    this.#settle();
    this.#judge(undefined);
    this.show(this.entry);
  }

  async #send() {
    const { editor } = this.#field;
    const edits = (this.#sentEdits = ++this.#edits);
    const { refused } = await this.#client.ask({ set: this.entry.id, value: editor.read() });
    if (edits !== this.#edits) return; // The person has gone on since.
    if (refused !== undefined) {
      if (!editor.isTyped) this.#revert();
      this.#judge(refused);
      return;
    }
    this.#settle();
    this.#judge(undefined);
    if (editor.isTyped) toast(`${this.entry.label}: ${say("Saved")}`);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.show(this.entry), this.entry.secret ? 0 : SETTLE_MS);
  }
}
