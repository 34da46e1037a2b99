// A row of buttons for each named input.

const TURNS = [
  ["−", "anticlockwise", { turn: -1, vertical: false }],
  ["+", "clockwise", { turn: 1, vertical: false }],
];
const PRESSES = [
  ["Press", "press", { button: "press" }],
  ["Hold", "long press", { button: "hold" }],
];

/** `inputs` has each one's name and whether it turns. `bind` makes a button send a message. */
export function showNamed(list, inputs, bind) {
  const rows = inputs.map(([name, turns]) => {
    const row = document.createElement("div");
    row.append(Object.assign(document.createElement("span"), { textContent: name, title: name }));
    for (const [text, spoken, message] of turns ? [...TURNS, ...PRESSES] : PRESSES) {
      const button = Object.assign(document.createElement("button"), { textContent: text });
      button.setAttribute("aria-label", `${name}: ${spoken}`);
      bind(button, { ...message, input: name });
      row.append(button);
    }
    return row;
  });
  list.replaceChildren(...rows);
}
