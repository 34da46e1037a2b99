// A native control for each type of setting. An editor knows nothing of the app:
//   describe(entry) takes its limits, write(value, text) shows a value, and read() gives one.
// Its element fires `input` when the person changes it, and `change` when a pick is complete.

import { pickedFile } from "./dialogs.js";
import { arrange, assign, make, newId, say, setText } from "./dom.js";

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export function fire(element, ...types) {
  for (const type of types) element.dispatchEvent(new Event(type, { bubbles: true }));
}

/** An editor with its label. `browse` lists a folder, for a file picker. */
export class Field {
  #label = make("label.label", { id: newId(), dir: "auto" });
  #hint = make("small", { id: newId(), dir: "auto" });

  constructor(entry, browse, noteId = "") {
    const type = entry.slider ? "slider" : entry.type;
    const { control, element } = (this.editor = EDITORS[type](entry, browse));
    this.#label.htmlFor = control.id = newId();
    // A button's own text is its value, and a group cannot have a <label>.
    if (type === "file") control.setAttribute("aria-labelledby", `${this.#label.id} ${control.id}`);
    if (control.matches("fieldset")) control.setAttribute("aria-labelledby", this.#label.id);
    control.setAttribute("aria-describedby", `${this.#hint.id} ${noteId}`);
    const name = make("div.name", {}, this.#label, this.#hint);
    this.element = make(`div.field.${type}`, {}, name, element ?? control);
  }

  describe(entry) {
    setText(this.#label, entry.label);
    setText(this.#hint, this.editor.describe(entry) ?? "");
    assign(this.editor.control, { disabled: entry.disabled });
  }
}

function toggle() {
  const control = make("input", { type: "checkbox", role: "switch" });
  const word = make("span.value", { ariaHidden: true, dir: "auto" });
  let names;
  const showWord = () => setText(word, control.checked ? names.on : names.off);
  control.oninput = showWord;
  return {
    control,
    element: make("div.control", {}, word, control),
    describe: (entry) => void (names = entry),
    write(value, text) {
      control.checked = Boolean(value);
      if (text) setText(word, text);
      else showWord();
    },
    read: () => control.checked,
  };
}

function typed(properties, describe = () => {}) {
  const control = make("input", { autocomplete: "off", spellcheck: false, ...properties });
  return {
    control,
    isTyped: true,
    describe: (entry) => describe(control, entry),
    write(value, text) {
      assign(control, { value: String(value ?? ""), placeholder: value === null ? (text ?? "") : "" });
    },
    read: () => control.value,
  };
}

function number() {
  const unit = make("span.value", { ariaHidden: true });
  const editor = typed({ type: "number" }, (control, entry) => {
    const { min, max, step, value, text } = entry;
    assign(control, { min: String(min), max: String(max), step: String(step) });
    if (min >= 0) assign(control, { inputMode: "decimal" }); // That keypad may have no minus.
    setText(unit, entry.unit);
    const range = `${say("{low} to {high}", { low: min, high: max })} ${entry.unit}`.trim();
    const isPlain = !entry.id || value === null || Number(text.replace(entry.unit, "")) === value;
    return isPlain ? range : `${text} · ${range}`; // Its `format` may say more, as 1:30 does.
  });
  const { control } = editor;
  const read = () => (control.value ? control.valueAsNumber : "");
  return { ...editor, read, element: make("div.control", {}, control, unit) };
}

function slider() {
  const control = make("input", { type: "range" });
  const figure = make("span.value", { ariaHidden: true, dir: "auto" });
  let unit;
  const showFigure = (text) => {
    setText(figure, text ?? `${control.value} ${unit}`.trim());
    assign(control, { ariaValueText: figure.textContent });
  };
  control.oninput = () => showFigure();
  return {
    control,
    element: make("div.parts", {}, figure, control),
    describe(entry) {
      assign(control, { min: String(entry.min), max: String(entry.max), step: String(entry.step) });
      unit = entry.unit;
    },
    write(value, text) {
      assign(control, { value: String(value ?? control.min) });
      showFigure(text);
    },
    read: () => control.valueAsNumber,
  };
}

/** There is no `maxlength`, which would cut a pasted password short without a word. */
function text({ secret, type }) {
  const inputMode = type === "pin" ? "numeric" : "text";
  const editor = typed({ type: secret ? "password" : "text", inputMode, autocapitalize: "off", dir: "auto" });
  const { control } = editor;
  control.setAttribute("autocorrect", "off");
  if (!secret) return editor;
  const reveal = make("button", { onclick: () => mask(control.type === "text") });
  const mask = (isMasked) => {
    assign(control, { type: isMasked ? "password" : "text" });
    setText(reveal, isMasked ? say("Show") : say("Hide"));
  };
  return {
    ...editor,
    element: make("div.control", {}, control, reveal),
    describe({ disabled }) {
      reveal.disabled = disabled;
      mask(control.type === "password");
    },
    write(value, text) {
      if (control.value) mask(true);
      editor.write(value, text?.replaceAll("*", "•"));
    },
  };
}

function ip() {
  const editor = typed({ inputMode: "decimal", dir: "ltr" });
  // In many countries that keypad has a comma and no point.
  return { ...editor, read: () => editor.read().trim().replaceAll(",", ".") };
}

/** JavaScript would round a very large number, so such an option goes by its label. */
const sendable = ({ value, label }) => (Math.abs(value) > 2 ** 53 && value.toFixed ? label : value);

function choice() {
  const control = make("select");
  const other = make("option", { disabled: true, hidden: true }); // For a value that is no option.
  let options = null;
  return {
    control,
    describe(entry) {
      if (same(options, entry.options)) return;
      const picked = options?.[control.selectedIndex];
      options = entry.options;
      control.replaceChildren(...options.map(({ label }) => new Option(label)), other);
      if (picked) this.write(picked.value);
    },
    write(value, text) {
      const place = options.findIndex((option) => same(option.value, value));
      setText(other, place < 0 ? (text ?? "") : "");
      assign(control, { selectedIndex: place < 0 ? options.length : place });
    },
    read: () => sendable(options[control.selectedIndex] ?? { value: null }),
  };
}

function multichoice() {
  const control = make("fieldset");
  let boxes = new Map();
  return {
    control,
    describe({ options }) {
      const before = boxes;
      boxes = new Map();
      for (const option of options) {
        const key = JSON.stringify(option.value);
        const box = before.get(key)?.box ?? make("label", {}, make("input", { type: "checkbox" }), make("bdi"));
        setText(box.lastChild, option.label);
        boxes.set(key, { box, option });
      }
      arrange(control, [...boxes.values()].map(({ box }) => box));
    },
    write(value) {
      const ticked = new Set((value ?? []).map((each) => JSON.stringify(each)));
      for (const [key, { box }] of boxes) box.firstChild.checked = ticked.has(key);
    },
    read: () => [...boxes.values()].filter(({ box }) => box.firstChild.checked).map(({ option }) => sendable(option)),
  };
}

function file(_, browse) {
  const control = make("button", { ariaHasPopup: "dialog", dir: "auto" });
  let label, path;
  const write = (value, text) => {
    path = value;
    setText(control, text ?? value?.split("/").at(-1) ?? "-");
  };
  control.onclick = async () => {
    const picked = await pickedFile(label, path, (folder) => browse([], folder));
    if (!picked) return;
    write(picked);
    fire(control, "input", "change");
  };
  return { control, describe: (entry) => void (label = entry.label), write, read: () => path };
}

export const EDITORS = {
  toggle,
  number,
  slider,
  text,
  pin: text,
  ip,
  choice,
  multichoice,
  file,
  time: ({ seconds }) => typed({ type: "time", step: seconds ? 1 : 60 }),
  date: () => typed({ type: "date" }, (control, { min, max }) => assign(control, { min, max })),
};
