// The settings page: one menu at a time. The address's fragment is the way to it, as in #/4/9.

import { Client } from "./client.js";
import { $, announce, arrange, assign, make, say, setText, setWords } from "./dom.js";
import { kindOf } from "./rows.js";

const RIGHT_TO_LEFT = /^(ar|fa|he|ur|yi)\b/i;
const LOSSES = {
  gone: () => say("Reconnecting…"),
  full: () => say("Too many viewers"),
  refused: () => say("Link expired"),
};

const client = new Client(show, showLoss);
let rows = new Map(); // Those of the menu that is shown, by id.
let alerts = new Map();
let shownTrail = null;

/** The menus that lead here, as far as they can be entered now. */
function trail() {
  const ids = [];
  for (const id of location.hash.match(/\/\d+/g) ?? []) {
    const menu = client.entries.get(id);
    if (menu?.type !== "menu" || menu.hidden || menu.disabled) break;
    ids.push(id);
  }
  return ids;
}

function show() {
  const { title, language, words } = client.about;
  const lang = language.split(/[.@]/)[0].replace("_", "-");
  assign(document.documentElement, { lang, dir: RIGHT_TO_LEFT.test(lang) ? "rtl" : "ltr" });
  setWords(words);
  showLoss(null);
  showAlerts();

  const ids = trail();
  const menu = ids.length ? client.entries.get(ids.at(-1)) : client.home;
  const heading = ids.length ? menu.label || say("Settings") : title;
  setText($("title"), heading);
  assign(document, { title: ids.length ? `${heading} – ${title}` : title });
  setText($("knob"), say("Knob"));
  assign($("back"), { hidden: !ids.length, ariaLabel: say("Back") });
  $("back").href = `#${ids.slice(0, -1).join("")}`;
  $("main").hidden = false;

  const cameFrom = shownTrail;
  const hasMoved = cameFrom && cameFrom.join() !== ids.join();
  shownTrail = ids;
  showRows(menu, `#${ids.join("")}`);
  if (hasMoved) {
    scrollTo(0, 0);
    (rows.get(cameFrom[ids.length])?.element.querySelector("a") ?? $("title")).focus();
  }
}

function showRows(menu, address) {
  const focused = [...rows].find(([, row]) => row.element.contains(document.activeElement));
  const gate = menu?.locked ? [{ ...menu, id: "", opens: menu.id, type: "gate" }] : [];
  const before = rows;
  rows = new Map();
  for (const entry of [...gate, ...client.listed(menu)]) {
    const Kind = kindOf(entry);
    const old = before.get(entry.id);
    const row = old?.constructor === Kind && old.suits(entry) ? old : new Kind(entry, client);
    if (row !== old || row.entry !== entry) row.show((row.entry = entry), address);
    else if (row.language !== client.about.language) row.show(entry, address);
    row.language = client.about.language;
    rows.set(entry.id, row);
  }
  arrange($("rows"), [...rows.values()].map((row) => row.element));
  assign($("nothing"), { hidden: rows.size > 0, textContent: say("Nothing to set here") });
  if (focused && !focused[1].element.isConnected) {
    const heir = rows.get(focused[0])?.element.querySelector("input, button");
    (heir ?? $("title")).focus({ preventScroll: true });
  }
}

/** They take no focus, so typing goes on. Each is spoken once, even if its text then changes. */
function showAlerts() {
  const [before, hadFocus] = [alerts, $("alerts").contains(document.activeElement)];
  alerts = new Map();
  for (const { id, text, cancellable } of client.about.alerts) {
    const onclick = () => client.ask({ answer: id });
    const fresh = () => make("div.alert", { role: "group" }, make("p", { dir: "auto" }), make("button", { onclick }));
    const card = before.get(id) ?? fresh();
    if (!before.has(id)) announce(text, "urgent");
    assign(card, { ariaLabel: text });
    setText(card.firstChild, text);
    assign(card.lastChild, { textContent: say("OK"), hidden: !cancellable });
    alerts.set(id, card);
  }
  arrange($("alerts"), [...alerts.values()]);
  if (hadFocus && !$("alerts").contains(document.activeElement)) $("title").focus({ preventScroll: true });
}

/** The controls stay enabled, as disabling one would take the focus from it. */
function showLoss(reason) {
  setText($("status"), reason ? LOSSES[reason]() : "");
  document.body.classList.toggle("stale", Boolean(reason));
}

history.scrollRestoration = "manual"; // Going back scrolls to the row that was chosen.
$("knob").search = location.search;
addEventListener("hashchange", () => client.about && show());
