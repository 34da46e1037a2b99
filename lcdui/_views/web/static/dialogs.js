// Questions that cover the page. Esc, and going to another menu, answer no.

import { holdStill, make, newId, say, setText } from "./dom.js";

const RETRY_MS = 1000;

/** `fill` is given a function that answers, and returns what stands below the title. */
function ask(title, fill) {
  return new Promise((resolve) => {
    const heading = setText(make("h2", { id: newId(), dir: "auto" }), title);
    const close = (answer) => {
      holdStill();
      dialog.close(answer);
      dialog.remove();
    };
    const dialog = make("dialog", {}, heading, ...fill(close));
    const leave = () => close("");
    dialog.setAttribute("aria-labelledby", heading.id);
    dialog.onclose = () => {
      removeEventListener("hashchange", leave);
      dialog.remove(); // Esc closes it too.
      resolve(dialog.returnValue);
    };
    addEventListener("hashchange", leave);
    document.body.append(dialog);
    dialog.showModal();
    holdStill();
  });
}

export function confirmed(question) {
  return ask(question, (answer) => {
    const no = make("button", { onclick: () => answer("") }, say("No"));
    const yes = make("button.primary", { onclick: () => answer("yes") }, say("Yes"));
    return [make("div.buttons", {}, no, yes)];
  });
}

/** Gives a path below the picker's folder, or "". `browse` lists one folder. */
export function pickedFile(title, current, browse) {
  return ask(title, (answer) => {
    const place = make("p.value", { dir: "auto" });
    const list = make("div.files");
    const note = make("p.value", { role: "status" });
    const cancel = make("button", { onclick: () => answer("") }, say("Cancel"));
    let retry;

    async function open(parts) {
      const { names = [], is_cut: isCut, refused, isOffline } = await browse(parts.join("/"));
      clearTimeout(retry);
      if (isOffline) {
        setText(note, refused);
        retry = setTimeout(() => list.isConnected && open(parts), RETRY_MS);
        return;
      }
      const buttons = names.map(({ name, is_file: isFile }) => {
        const path = [...parts, name].join("/");
        const onclick = () => (isFile ? answer(path) : open([...parts, name]));
        const properties = { onclick, ariaCurrent: path === current };
        return make(isFile ? "button" : "button.submenu", properties, make("bdi", {}, isFile ? name : `${name}/`));
      });
      const up = make("button.parent", { onclick: () => open(parts.slice(0, -1)) }, say("Back"));
      holdStill();
      list.replaceChildren(...(parts.length ? [up] : []), ...buttons);
      place.textContent = parts.join(" / ");
      const remark = isCut ? say("Only the first {count} are listed", { count: names.length }) : "";
      setText(note, refused ?? (names.length ? remark : say("(empty)")));
      (list.querySelector("[aria-current=true]") ?? buttons[0] ?? cancel).focus();
    }

    open(current?.split("/").slice(0, -1) ?? []);
    return [place, list, note, make("div.buttons", {}, cancel)];
  });
}
