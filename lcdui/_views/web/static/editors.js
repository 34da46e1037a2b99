// A native control for each type of setting. An editor knows nothing of the app:
//   describe(entry) takes its limits, write(value, text) shows a value, and read() gives one.
// Its element fires `input` when the person changes it, and `change` when a pick is complete.

import { isolatedByMarks } from "./bidi.js";
import { pickedFile } from "./dialogs.js";
import { arrange, assign, make, newId, say, setText } from "./dom.js";

export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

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
    this.name = make("div.name", {}, this.#label, this.#hint);
    this.element = make(`div.field.${type}`, {}, this.name, element ?? control);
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

/** A browser's own field for numbers may drop a comma unseen, and so make 5 of "0,5". */
function number() {
  const unit = make("span.value", { ariaHidden: true, dir: "auto" });
  let limits;
  const editor = typed({ role: "spinbutton", dir: "ltr" }, (control, entry) => {
    const { min, max, value, text } = (limits = entry);
    assign(control, { ariaValueMin: String(min), ariaValueMax: String(max) });
    assign(control, { inputMode: min >= 0 ? "decimal" : "text" }); // That keypad may have no minus.
    setText(unit, entry.unit);
    const range = `${say("{low} to {high}", { low: min, high: max })} ${entry.unit}`.trim();
    const isPlain = !entry.id || value === null || Number(text.replace(entry.unit, "")) === value;
    return isPlain ? range : `${text} · ${range}`; // Its `format` may say more, as 1:30 does.
  });
  const { control } = editor;
  let written;
  const write = (value, text) => editor.write((written = value), text);
  const read = () => {
    const text = control.value.trim();
    const mayGroup = /^-?[1-9]\d{0,2}\.\d{3}$/.test(text) && text !== String(written) && pointGroups();
    const isInReach = Math.abs(text * 1000) <= Math.max(-limits.min, limits.max);
    if (mayGroup && isInReach) return text.replace(".", ","); // The app then asks which is meant.
    return /^-?\d{1,15}(\.\d+)?$/.test(text) ? Number(text) : control.value;
  };
  control.onkeydown = (event) => {
    const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!way) return;
    event.preventDefault();
    control.value = stepped(Number(control.value.replace(",", ".")) || 0, way, limits);
    fire(control, "input");
  };
  return { ...editor, read, write, element: make("div.control", { dir: "auto" }, control, unit) };
}

/** Whether "1.000" is a thousand in the page's language. */
function pointGroups() {
  try {
    return (0.5).toLocaleString(document.documentElement.lang).includes(",");
  } catch {
    return false; // An app may make up a language's code.
  }
}

function stepped(value, way, { min, max, step }) {
  const tidy = (figure) => Number(figure.toFixed(10));
  const steps = (way > 0 ? Math.floor : Math.ceil)(tidy((value - min) / step)) + way;
  return Math.max(min, Math.min(max, tidy(min + steps * step)));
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
  let options, direction;
  return {
    control,
    describe(entry) {
      if (same([options, direction], [entry.options, document.dir])) return;
      const picked = options?.[control.selectedIndex];
      [options, direction] = [entry.options, document.dir];
      control.replaceChildren(...options.map(({ label }) => new Option(isolatedByMarks(label), label)), other);
      if (picked) this.write(picked.value);
    },
    write(value, text) {
      const place = options.findIndex((option) => same(option.value, value));
      assign(other, { textContent: place < 0 ? isolatedByMarks(text ?? "") : "" });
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
