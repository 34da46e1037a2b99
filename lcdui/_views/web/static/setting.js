// A setting's row. What is picked is sent at once. What is typed is a draft, which no update
// touches, until Save.

import { confirmed } from "./dialogs.js";
import { assign, holdStill, make, say, toast } from "./dom.js";
import { Field, same } from "./editors.js";
import { Row } from "./row.js";

const SETTLE_MS = 500; // By then the app has said what it made of a change, if that is news.

export class SettingRow extends Row {
  #field;
  #save = this.#button("button.primary", () => this.#saveDraft());
  #cancel = this.#button("button", () => this.#revert());
  #restore = this.#button("button.aside", () => this.#takeBack());
  #clear = make("button.aside", { onclick: () => this.#askToClear() });
  #buttons = make("div.buttons", {}, this.#restore, this.#clear, this.#cancel, this.#save);
  #inEditor; // The draft that the editor holds, if it holds one.
  #seen; // The revisions of a list from which a draft would now start.
  #isHeld = false; // A finger is on its slider.
  #timer = null;

  constructor(entry, client) {
    super(entry, client);
    const browse = (fields, folder) => client.ask({ browse: entry.id, fields, folder });
    this.#field = new Field(entry, browse, this.note.id);
    const { element, editor, name } = this.#field;
    name.append(this.progress);
    this.#clear.setAttribute("aria-describedby", name.firstChild.id);
    this.element.append(element, this.note, this.#buttons);
    element.addEventListener("input", () => this.#edit());
    if (!editor.isTyped) element.addEventListener("change", () => this.#send(editor.read()));
    // A slider that is let go where it began fires no `change`.
    const letGo = () => setTimeout(() => this.#isHeld && this.#revert());
    if (entry.slider) element.onpointerup = element.onpointercancel = letGo;
    element.addEventListener("keydown", ({ key, target, isComposing }) => {
      if (!this.#draft || isComposing || !target.matches("input")) return;
      if (key === "Enter") this.#saveDraft();
      if (key === "Escape") this.#revert();
    });
  }

  get #draft() {
    return this.client.drafts.of(this.entry);
  }

  suits(entry) {
    return super.suits(entry) && entry.slider === this.entry.slider && entry.secret === this.entry.secret;
  }

  show(entry) {
    const [draft, { editor }] = [this.#draft, this.#field];
    this.#field.describe(entry);
    if (draft) {
      if (draft !== this.#inEditor) editor.write(draft.value);
      [this.#inEditor, this.#seen] = [draft, draft.seen];
    } else if (!this.#isHeld && this.request?.state !== "sent") {
      editor.write(entry.value, entry.text);
      [this.#inEditor, this.#seen] = [undefined, entry.revision && [entry.revision]];
    }
    this.element.classList.toggle("disabled", entry.disabled);
    this.#showState();
  }

  showRequest() {
    const state = this.request?.state;
    clearTimeout(this.#timer);
    if (state === "done" && this.#field.editor.isTyped) toast(`${this.entry.label}: ${say("Saved")}`, this.entry.id);
    if (this.entry.secret || !["working", "done"].includes(state)) return this.show(this.entry);
    this.#showState();
    this.#timer = setTimeout(() => this.show(this.entry), SETTLE_MS);
  }

  #showState() {
    const [{ disabled, secret, text, type, min_length: least }, request, draft] = [this.entry, this.request, this.#draft];
    const aside = this.client.drafts.asideOf(this.entry);
    // A draft that was begun since is not what has been saved.
    const state = draft && request?.state === "done" ? undefined : request?.state;
    this.showOutcome(state);
    assign(this.#field.editor.control, { ariaInvalid: String(state === "refused" && !aside) });
    const mayBeEmpty = type === "list" || !least;
    const offer = (button, textContent, isOffered) => assign(button, { textContent, hidden: !isOffered });
    offer(this.#save, say("Save"), draft);
    const canRestore = aside && (state === "failed" || !same(aside.value, this.entry.value));
    offer(this.#cancel, say("Cancel"), draft || canRestore);
    offer(this.#restore, say("Restore my draft"), canRestore);
    offer(this.#clear, say("Clear"), !draft && secret && text && mayBeEmpty);
    for (const button of [this.#save, this.#restore, this.#clear]) assign(button, { disabled });
    assign(this.#buttons, { hidden: [...this.#buttons.children].every((button) => button.hidden) });
  }

  /** The button is about to go. A finger should not bring the keyboard back up. */
  #button(tag, act) {
    const onclick = ({ detail }) => {
      const control = detail ? null : this.element.querySelector("input:enabled");
      (control ?? this.element).focus({ preventScroll: true });
      holdStill();
      act();
    };
    return make(tag, { onclick });
  }

  #edit() {
    const [{ drafts, requests }, { editor }, { id, secret }] = [this.client, this.#field, this.entry];
    const value = editor.read();
    if (!editor.isTyped) this.#isHeld = true;
    else if (secret && !value.length) drafts.drop(id); // An empty field stands for the secret that is stored.
    else this.#inEditor = drafts.keep(this.entry, value, this.#seen);
    requests.forgetIfEnded(id);
    this.#showState();
  }

  #revert() {
    this.#isHeld = false;
    this.client.drafts.drop(this.entry.id);
    this.client.requests.forgetIfEnded(this.entry.id);
    this.show(this.entry);
  }

  #takeBack() {
    const { drafts, requests } = this.client;
    drafts.keep(this.entry, drafts.asideOf(this.entry).value, this.#seen);
    requests.forgetIfEnded(this.entry.id);
    this.show(this.entry);
  }

  async #askToClear() {
    const isWanted = !this.client.isConnected || (await confirmed(say("Clear {label}?", this.entry)));
    if (isWanted) this.#send(this.entry.type === "list" ? [] : "");
  }

  #saveDraft() {
    if (this.request?.state !== "sent") this.#send(this.#draft.value, this.#draft);
  }

  #send(value, draft = null) {
    const [{ drafts, requests }, { id, secret }, seen] = [this.client, this.entry, this.#seen];
    this.#isHeld = false;
    requests.send(this.entry, { set: id, value, seen }, (state, { revision }) => {
      const isRefused = state === "refused";
      const isOvertaken = isRefused && revision && !seen.includes(revision);
      // A secret list cannot be shown, so being told of the other one is all that can be done.
      if (revision && (!isRefused || secret)) seen.push(revision);
      if (draft && !secret && (state === "failed" || isOvertaken)) drafts.setAside(id, draft);
      else if (draft && !isRefused) drafts.drop(id, draft);
    });
  }
}
