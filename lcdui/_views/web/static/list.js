// The editor of a list. Each of its entries has the ordinary editors, one for each field.

import { arrange, assign, make, say, setText } from "./dom.js";
import { EDITORS, Field, fire } from "./editors.js";

EDITORS.list = (entry, browse) => new ListEditor(entry, browse);

class ListEditor {
  isTyped = true;
  #list = make("ol");
  #add = make("button.add", { onclick: () => this.#append() });
  control = make("fieldset", {}, this.#list, this.#add);
  #cards = [];
  #entry;
  #browse;

  constructor(entry, browse) {
    this.#entry = entry;
    this.#browse = browse;
    this.#list.classList.toggle("plain", entry.fields.length === 1);
  }

  describe(entry) {
    this.#entry = entry;
    this.#refresh();
    return entry.secret && entry.text ? say("Saving replaces the whole list") : "";
  }

  write(value) {
    this.#cards = (value ?? []).map((each, place) => {
      const card = this.#cards[place] ?? this.#newCard();
      for (const [name, field] of card.fields) field.editor.write(name ? each[name] : each);
      return card;
    });
    this.#refresh();
  }

  read() {
    return this.#cards.map(({ fields }) => {
      const parts = Object.fromEntries([...fields].map(([name, { editor }]) => [name, editor.read()]));
      return "" in parts ? parts[""] : parts;
    });
  }

  #newCard() {
    const fields = new Map();
    for (const model of this.#entry.fields) {
      const field = new Field(model, (names, folder) => this.#browse([model.name, ...names], folder));
      field.describe(model);
      field.editor.write(model.value);
      fields.set(model.name, field);
    }
    const up = make("button.up", { onclick: () => this.#move(card, true) });
    const remove = make("button.remove", { onclick: () => this.#move(card, false) });
    const parts = make("div.fields", {}, ...[...fields.values()].map((field) => field.element));
    const card = { fields, up, remove, element: make("li", {}, parts, make("div.tools", {}, up, remove)) };
    return card;
  }

  #append() {
    const card = this.#newCard();
    this.#cards.push(card);
    this.#edited(card.element.querySelector("input, select, button"));
  }

  /** Up by one place, or else out of the list. */
  #move(card, isKept) {
    const place = this.#cards.indexOf(card);
    this.#cards.splice(place, 1);
    if (isKept) this.#cards.splice(place - 1, 0, card);
    this.#edited(isKept ? (place > 1 ? card.up : card.element.querySelector("input, select, button")) : this.#add);
  }

  #edited(focus) {
    this.#refresh();
    focus.focus();
    fire(this.control, "input");
  }

  #refresh() {
    const { fields, max_length: most } = this.#entry;
    this.#cards.forEach((card, place) => {
      for (const model of fields) {
        const field = card.fields.get(model.name);
        field?.describe(model);
        if (field) field.element.hidden = model.hidden;
      }
      const [up, remove] = [say("Move up"), say("Delete")];
      assign(card.up, { title: up, ariaLabel: `${up}: ${place + 1}`, disabled: !place });
      assign(card.remove, { title: remove, ariaLabel: `${remove}: ${place + 1}` });
    });
    arrange(this.#list, this.#cards.map((card) => card.element));
    setText(this.#add, say("Add"));
    this.#add.disabled = this.#cards.length >= most;
  }
}
