// The knob, worked by pointer, wheel and keys.

const HOLD_MS = 600;
const DEGREES_PER_DETENT = 18;
const PIXELS_PER_DETENT = 20;
const SLOP = 8; // Pixels that a press may wander before it is a drag.
const HUB = 0.45; // A drag from within this much of the radius is straight, not circular.
const SCROLL_PER_DETENT = 40;
const SCROLL_PER_NOTCH = 120;
const SCROLL_PAUSE_MS = 200;
const MOST_STEPS = 100;
const ARROWS = {
  ArrowLeft: [-1, false],
  ArrowRight: [1, false],
  ArrowUp: [-1, true],
  ArrowDown: [1, true],
};

export class Knob {
  #element;
  #send;
  #angle = 0;
  #holdTimer = null; // Set while a press may still be a short one.
  #pushedAt = 0;
  #drag = null;
  #scrolled = 0;
  #scrolledAt = -Infinity;

  /** The wheel works over `module` too, and keys anywhere on the page. */
  constructor(element, module, send) {
    this.#element = element;
    this.#send = send;
    const listen = (target, type, handle) =>
      target.addEventListener(type, (event) => element.matches(":enabled") && handle(event), {
        passive: false,
      });
    listen(element, "pointerdown", (event) => this.#grab(event));
    listen(element, "pointermove", (event) => this.#move(event));
    listen(element, "pointerup", (event) => event.pointerId === this.#drag?.id && this.#release());
    listen(element, "pointercancel", () => this.letGo());
    listen(element, "contextmenu", (event) => event.preventDefault());
    // A screen reader clicks with no pointer.
    listen(element, "click", (event) => event.detail === 0 && send({ button: "press" }));
    for (const area of [element, module]) listen(area, "wheel", (event) => this.#scroll(event));
    listen(document, "keydown", (event) => this.#keyDown(event));
    listen(document, "keyup", (event) => {
      if (!this.#isPressKey(event)) return;
      event.preventDefault();
      this.#release();
    });
    addEventListener("blur", () => this.letGo());
  }

  turn(steps, vertical = false) {
    if (!steps) return;
    steps = Math.max(-MOST_STEPS, Math.min(MOST_STEPS, steps));
    this.#angle += steps * DEGREES_PER_DETENT;
    this.#element.style.setProperty("--angle", `${this.#angle}deg`);
    this.#send({ turn: steps, vertical });
  }

  /** End a press or a drag without acting on it. */
  letGo() {
    this.#abandonPress();
    this.#drag = null;
    this.#element.classList.remove("turning");
  }

  #abandonPress() {
    clearTimeout(this.#holdTimer);
    this.#holdTimer = null;
    this.#element.classList.remove("down");
  }

  #push() {
    clearTimeout(this.#holdTimer);
    this.#element.classList.add("down");
    this.#pushedAt = performance.now();
    this.#holdTimer = setTimeout(() => {
      this.#holdTimer = null;
      this.#sendPress("hold");
    }, HOLD_MS);
  }

  #release() {
    if (this.#holdTimer !== null) this.#sendPress("press");
    this.letGo();
  }

  /** The app drops it if another screen has appeared since it began. */
  #sendPress(button) {
    this.#send({ button, heldMs: Math.round(performance.now() - this.#pushedAt) });
  }

  #grab(event) {
    if (event.button !== 0 || this.#drag) return;
    this.#element.setPointerCapture(event.pointerId);
    const at = this.#locate(event);
    const straight = Math.hypot(at.x, at.y) < (HUB * this.#element.offsetWidth) / 2;
    this.#drag = { id: event.pointerId, at, straight, moving: false, detents: 0 };
    this.#push();
  }

  #move(event) {
    const drag = this.#drag;
    if (event.pointerId !== drag?.id) return;
    const [from, to] = [drag.at, this.#locate(event)];
    if (!drag.moving && Math.hypot(to.x - from.x, to.y - from.y) < SLOP) return;
    this.#abandonPress();
    this.#element.classList.add("turning");
    const swept = Math.atan2(from.x * to.y - from.y * to.x, from.x * to.x + from.y * to.y);
    drag.detents += drag.straight
      ? (to.x - from.x + to.y - from.y) / PIXELS_PER_DETENT
      : (swept * 180) / Math.PI / DEGREES_PER_DETENT;
    const steps = Math.trunc(drag.detents);
    Object.assign(drag, { at: to, moving: true, detents: drag.detents - steps });
    this.turn(steps);
  }

  #locate({ clientX, clientY }) {
    const { left, top, width, height } = this.#element.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  }

  /** A wheel's notch is one detent, whatever its size. A touchpad's small moves add up. */
  #scroll(event) {
    if (event.ctrlKey || !event.deltaY) return;
    event.preventDefault();
    const [direction, size] = [Math.sign(event.deltaY), Math.abs(event.deltaY)];
    const isFirst = event.timeStamp - this.#scrolledAt > SCROLL_PAUSE_MS;
    this.#scrolledAt = event.timeStamp;
    this.#scrolled += event.deltaY;
    const inPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
    if (isFirst || !inPixels || Math.abs(this.#scrolled) >= SCROLL_PER_DETENT) {
      this.#scrolled = 0;
      this.turn(direction * Math.max(1, Math.round(size / SCROLL_PER_NOTCH)));
    }
  }

  #isPressKey({ key, target }) {
    const isForAnotherButton = target !== this.#element && target.closest?.("button, a");
    return (key === "Enter" || key === " ") && !isForAnotherButton;
  }

  #keyDown(event) {
    const { key, repeat } = event;
    const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (isShortcut && !event.getModifierState("AltGraph")) return;
    if (Object.hasOwn(ARROWS, key)) this.turn(...ARROWS[key]);
    else if (this.#isPressKey(event)) repeat || this.#push();
    else if (key === "Escape") repeat || this.#send({ button: "back" });
    else if (key === "Backspace") this.#send({ key: "backspace" });
    else if (/^[^\p{C}\p{Z}]$/u.test(key)) this.#send({ key });
    else return;
    event.preventDefault();
  }
}
