// What goes on behind the glass: the CGRAM slots, and the load on the bus.

import { CELL_WIDTH, css, isLit, rowsOf } from "./glass.js";

const SLOT_PITCH = 16;
const SLOT_DOT = 14;
const SAMPLE_SECONDS = 0.9; // Just under the longest gap between frames.
const CHART_SECONDS = 30;
const LOWEST_CEILING = 0.1;

const percent = (share) => `${(share * 100).toFixed(share < 0.1 ? 1 : 0)}%`;

export function showSlots(list, caption, { slots, look, cellHeight }) {
  const [, clear, driven] = look;
  const items = slots.map(({ dots, used }, number) => {
    const canvas = document.createElement("canvas");
    canvas.width = CELL_WIDTH * SLOT_PITCH;
    canvas.height = cellHeight * SLOT_PITCH;
    const context = canvas.getContext("2d");
    rowsOf(dots).forEach((row, y) => {
      for (let x = 0; x < CELL_WIDTH; x++) {
        context.fillStyle = css(isLit(row, x) ? driven : clear);
        context.fillRect(x * SLOT_PITCH + 1, y * SLOT_PITCH + 1, SLOT_DOT, SLOT_DOT);
      }
    });
    const item = document.createElement("li");
    item.classList.toggle("used", used);
    item.append(canvas, String(number));
    return item;
  });
  list.replaceChildren(...items);
  caption.textContent = `${slots.filter((slot) => slot.used).length} of ${slots.length} on screen`;
}

export class BusLoad {
  #chart;
  #caption;
  #peak;
  #last = null;
  #samples = [];

  constructor(chart, caption, peak) {
    this.#chart = chart;
    this.#caption = caption;
    this.#peak = peak;
  }

  /** The next totals may be those of another process. */
  forget() {
    this.#last = null;
    this.#samples = [];
    this.#caption.textContent = "";
  }

  /** `busy` is a running total of the seconds for which the bus has been in use. */
  add({ time, busy }) {
    this.#last ??= { time, busy };
    const since = this.#last.time;
    if (time - since < SAMPLE_SECONDS) return;
    const load = Math.min(1, (busy - this.#last.busy) / (time - since));
    if (!this.#samples.length) this.#samples.push({ time: since, load });
    this.#samples = [...this.#samples, { time, load }].filter(
      (sample) => time - sample.time <= CHART_SECONDS,
    );
    this.#last = { time, busy };
    this.#caption.textContent = percent(load);
    this.#draw(time);
  }

  #draw(now) {
    const peak = Math.max(...this.#samples.map((sample) => sample.load));
    const ceiling = Math.max(peak, LOWEST_CEILING);
    const points = this.#samples.map(({ time, load }) => [
      100 * (1 - (now - time) / CHART_SECONDS),
      100 * (1 - load / ceiling),
    ]);
    const line = `M${points.join(" ")}`;
    this.#chart.querySelector(".line").setAttribute("d", line);
    this.#chart.querySelector(".area").setAttribute("d", `${line} V100 H${points[0][0]} Z`);
    this.#peak.textContent = `peak ${percent(peak)}`;
  }
}
