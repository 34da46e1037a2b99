// Joins the parts of the page to the app's state.

import { BusLoad, showSlots } from "./gauges.js";
import { Glass, css } from "./glass.js";
import { Knob } from "./knob.js";
import { Link } from "./link.js";
import { showNamed } from "./named.js";
import { Reader } from "./reader.js";

const MOST_COLUMNS_BESIDE_KNOB = 24;
const LOSSES = {
  gone: ["Reconnecting…", "The app is not answering"],
  full: ["Too many viewers", "Close the panel in another browser"],
  refused: ["Link expired", "Open the link that lcdui printed"],
};

const $ = (id) => document.getElementById(id);
const glass = new Glass($("dots"), $("bay"));
const reader = new Reader($("text"), $("speech"));
const busLoad = new BusLoad($("chart"), $("load"), $("peak"));
const knob = new Knob($("knob"), $("module"), sendInput);
const link = new Link("socket", showState, showLoss);
let shownSlots = "";
let shownNamed = "";

function sendInput(message) {
  reader.expectAnswer();
  link.send(message);
}

/** Writing the same words again would have a screen reader repeat them. */
function setText(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

function showStatus(status, notice = "") {
  setText("status", status);
  setText("notice", notice);
  $("status").classList.toggle("good", !notice);
}

function showState(state) {
  $("main").hidden = false;
  setText("spec", state.spec);
  showControls(state);
  showGlass(state);
  busLoad.add(state.bus);
  // An emulator's glass is the truth, but a mirror only knows what the panel was sent.
  $("device").classList.toggle("stale", !state.connected && !state.simulated);
  if (state.unplugged) showStatus("Unplugged", "The panel is unplugged");
  else if (!state.connected) showStatus("Disconnected", "The panel is not answering");
  else showStatus(state.simulated ? "Simulator" : "Live panel");
}

function showGlass({ glass: picture, response }) {
  const [background] = picture.look;
  $("main").style.setProperty("--glass", css(background));
  $("main").style.setProperty("--glow", css(background, 0.3 * picture.light));
  $("device").classList.toggle("wide", picture.columns > MOST_COLUMNS_BESIDE_KNOB);
  glass.show(picture, response);
  reader.show(picture.text);
  const slots = JSON.stringify([picture.slots, picture.look]);
  if (slots !== shownSlots) showSlots($("slots"), $("slots-used"), picture);
  shownSlots = slots;
}

function showControls({ controls, named, faults, unplugged }) {
  $("named-card").hidden = !named.length;
  $("named").disabled = false;
  if (JSON.stringify(named) !== shownNamed) {
    showNamed($("named"), named, (button, message) => onClick(button, () => sendInput(message)));
  }
  shownNamed = JSON.stringify(named);
  $("controls").hidden = $("help").hidden = $("controls").disabled = !controls;
  $("settings").hidden = !controls;
  $("device").classList.toggle("bare", !controls);
  $("faults").disabled = false;
  $("faults-card").hidden = !faults.length;
  $("plug").dataset.fault = unplugged ? "plug_in" : "unplug";
  setText("plug", unplugged ? "Plug in" : "Unplug");
  for (const button of $("faults").children) button.hidden = !faults.includes(button.dataset.fault);
}

function showLoss(reason) {
  showStatus(...LOSSES[reason]);
  $("device").classList.add("stale");
  $("controls").disabled = $("named").disabled = $("faults").disabled = true;
  knob.letGo();
  busLoad.forget();
}

function onClick(button, act) {
  button.addEventListener("click", (event) => {
    act();
    if (event.detail) button.blur(); // After a mouse click, Enter should still press the knob.
  });
}

$("settings").search = location.search;
onClick($("left"), () => knob.turn(-1));
onClick($("right"), () => knob.turn(1));
onClick($("back"), () => sendInput({ button: "back" }));
onClick($("hold"), () => sendInput({ button: "hold" }));
for (const button of $("faults").children) {
  onClick(button, () => link.send({ fault: button.dataset.fault }));
}
