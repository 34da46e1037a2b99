// Making and changing elements, in the app's language. Text only ever goes in as text.

import { isolated } from "./bidi.js";

const DOUBLE_TAP_MS = 500;
const SPEECH_MS = 5000;
const TOAST_MS = 2500;
const LETTER_MS = 120;
let toastTimer, toastKey, stillTimer;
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

export function setText(element, text) {
  if (element.textContent !== text) element.replaceChildren(...(isolated(text) ?? (text ? [text] : [])));
  return element;
}

/** Something new has come under the finger. It takes no tap until the finger has had a rest. */
export function holdStill() {
  document.body.classList.add("still");
  addEventListener("pointerdown", holdStill);
  clearTimeout(stillTimer);
  stillTimer = setTimeout(() => {
    document.body.classList.remove("still");
    removeEventListener("pointerdown", holdStill);
  }, DOUBLE_TAP_MS);
}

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

/** It floats over the page, where a row that is out of sight can be heard from too. */
export function toast(text, key) {
  setText($("toast"), text);
  clearTimeout(toastTimer);
  toastKey = key;
  toastTimer = setTimeout(() => endToast(key), Math.max(TOAST_MS, text.length * LETTER_MS));
}

export function endToast(key) {
  if (key === toastKey) $("toast").replaceChildren();
}
