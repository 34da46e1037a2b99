// The settings page: one menu at a time. The address's fragment is the way to it, as in #/Heating/Night.

import { Client } from "./client.js";
import { $, announce, arrange, assign, endToast, holdStill, make, say, setText, setWords, toast } from "./dom.js";
import { troubleWith } from "./requests.js";
import { kindOf, step } from "./rows.js";

const RIGHT_TO_LEFT = /^(ar|fa|he|ur|yi)\b/i;
const GATE = Symbol("the id of the row that asks for a menu's PIN");
const LOSSES = {
  gone: () => say("Reconnecting…"),
  full: () => say("Too many viewers"),
  refused: () => say("Link expired"),
};

const client = new Client({ onUpdate: show, onRequest: showRequest, onReturn: showAllRequests, onLost: showLoss });
let rows = new Map(); // Those of the menu that is shown, by id.
let alerts = new Map();
let shownAddress = null;
let interrupted = null; // The key of a draft whose row has gone by no act of the person's.

const addressOf = (menus) => `#${menus.map(({ address }) => step(address)).join("")}`;

/** The menus that lead here, as far as they can be entered now. */
function trail() {
  const menus = [];
  for (const part of location.hash.match(/\/[^/]*/g) ?? []) {
    const isIt = ({ type, address, disabled }) => type === "menu" && !disabled && step(address) === part;
    const menu = client.listed(menus.at(-1) ?? client.home).find(isIt);
    if (!menu) break;
    menus.push(menu);
  }
  return menus;
}

function show() {
  const { language, words, unsaved } = client.about;
  const lang = language.split(/[.@]/)[0].replace("_", "-");
  assign(document.documentElement, { lang, dir: RIGHT_TO_LEFT.test(lang) ? "rtl" : "ltr" });
  setWords(words);
  if (client.isConnected) showStatus(unsaved && say("Settings cannot be stored: {reason}", { reason: unsaved }));
  showAlerts();
  const key = draftAtHand() ?? interrupted;
  const row = rows.get(key);
  if (key) goWhereItIs(key);
  showMenu();
  interrupted = rows.has(key) ? null : key;
  if (key && !(rows.has(key) && rows.get(key) === row)) resume(rows.get(key) ?? rows.get(GATE));
}

function draftAtHand() {
  const drafting = [...rows.values()].filter(({ entry }) => client.drafts.of(entry) && !entry.secret);
  return (drafting.find(({ element }) => element.contains(document.activeElement)) ?? drafting[0])?.entry.id;
}

/** Its menu may have been renamed or moved. */
function goWhereItIs(key) {
  const isHere = client.listed(trail().at(-1) ?? client.home).some(({ id }) => id === key);
  const way = !isHere && client.wayTo(key);
  if (way) history.replaceState(null, "", addressOf(way));
}

/** `row` has the draft, or the PIN that stands before it. The focus is taken from no control. */
function resume(row) {
  row?.showThatDraftWaits?.();
  if (document.activeElement === $("title")) row?.element.querySelector("input, select, button")?.focus();
}

function showMenu() {
  const [{ title }, menus] = [client.about, trail()];
  const menu = menus.at(-1) ?? client.home;
  const heading = menus.length ? menu.label || say("Settings") : title;
  setText($("title"), heading);
  assign(document, { title: menus.length ? `${heading} – ${title}` : title });
  setText($("knob"), say("Knob"));
  assign($("back"), { hidden: !menus.length, ariaLabel: say("Back") });
  $("back").href = addressOf(menus.slice(0, -1));
  $("main").hidden = false;

  const cameFrom = shownAddress;
  showRows(menu, (shownAddress = addressOf(menus)));
  if (cameFrom && cameFrom !== shownAddress) {
    holdStill();
    scrollTo(0, 0);
    const leadsBack = (link) => `${cameFrom}/`.startsWith(`${link.getAttribute("href")}/`);
    ([...$("rows").querySelectorAll("a[href]")].find(leadsBack) ?? $("title")).focus();
  }
}

function showRows(menu, address) {
  const focused = [...rows].find(([, row]) => row.element.contains(document.activeElement));
  const gate = menu?.locked ? [{ ...menu, id: GATE, opens: menu.id, type: "gate" }] : [];
  const before = rows;
  const context = `${client.about.language} ${address}`;
  rows = new Map();
  for (const entry of [...gate, ...client.listed(menu)]) {
    const Kind = kindOf(entry);
    const old = before.get(entry.id);
    const row = old?.constructor === Kind && old.suits(entry) ? old : new Kind(entry, client);
    if (row.entry !== entry || row.context !== context) row.show((row.entry = entry), address);
    row.context = context;
    rows.set(entry.id, row);
  }
  client.drafts.dropSecrets((key) => rows.has(key) && rows.get(key) === before.get(key));
  arrange($("rows"), [...rows.values()].map((row) => row.element));
  assign($("nothing"), { hidden: rows.size > 0, textContent: say("Nothing to set here") });
  if (focused && !focused[1].element.isConnected) {
    const heir = rows.get(focused[0])?.element.querySelector("input, button");
    (heir ?? $("title")).focus({ preventScroll: true });
  }
}

/** A failure is not to be missed because the person has gone on to another menu. */
function showRequest(key, request) {
  endToast(key);
  rows.get(key)?.showRequest();
  const trouble = troubleWith(request);
  const news = trouble || (request?.state === "done" && (rows.get(key)?.progress.textContent ?? say("Done")));
  if (!news) return;
  announce(`${request.label}: ${news}`);
  if (!rows.has(key)) toast(`${request.label}: ${news}`, key);
}

function showAllRequests() {
  for (const row of rows.values()) row.showRequest();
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
  const isNews = !document.body.classList.contains("stale");
  showStatus(LOSSES[reason]());
  if (isNews) showAllRequests();
}

function showStatus(text) {
  setText($("status"), text);
  document.body.classList.toggle("stale", !client.isConnected);
}

history.scrollRestoration = "manual"; // Going back scrolls to the row that was chosen.
$("knob").search = location.search;
addEventListener("hashchange", () => {
  interrupted = null; // The person has gone elsewhere, and the drafts wait where they are.
  rows = new Map();
  if (client.about) show();
});
