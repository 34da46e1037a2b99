// Making and changing elements, in the app's language. Text only ever goes in as text.

const SPEECH_MS = 5000;
const TOAST_MS = 2500;
let toastTimer;
let words = {};
let ids = 0;

export const $ = (id) => document.getElementById(id);
export const newId = () => `id${++ids}`;

export function setWords(translations) {
  words = translations;
}

export function say(english, figures = {}) {
  return (words[english] ?? english).replace(/\{(\w+)\}/g, (_, name) => figures[name]);
}

/** `tag` may have classes, as in "p.note". */
export function make(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = Object.assign(document.createElement(name), properties);
  if (classes.length) element.className = classes.join(" ");
  element.append(...children);
  return element;
}

/** Writing the same again would end a selection, or have a screen reader repeat it. */
export function assign(element, properties) {
  for (const [name, value] of Object.entries(properties)) {
    if (element[name] !== value) element[name] = value;
  }
}

export const setText = (element, textContent) => assign(element, { textContent });

/** Like replaceChildren, but what has the focus is never moved, and so keeps it. */
export function arrange(parent, wanted) {
  const kept = new Set(wanted);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of wanted) {
    if (child === next || child.contains(document.activeElement)) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** For screen readers. Only an answer to the person, or an alert, is ever spoken. */
export function announce(text, region = "news") {
  const line = make("span", {}, `${text} `);
  $(region).append(line);
  setTimeout(() => line.remove(), SPEECH_MS);
}

/** Good news floats over the page, so that neither its coming nor its going moves a control. */
export function toast(text) {
  announce(text);
  $("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => $("toast").replaceChildren(), TOAST_MS);
}
