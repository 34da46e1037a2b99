// Draws the dots. Each one fades to its new state as liquid crystal does.

export const CELL_WIDTH = 5;
const DOT_SHARE = 0.88; // Of the distance from one dot to the next.
const BLINK_MS = 400;
const TIME_CONSTANTS_PER_RESPONSE = Math.log(10); // A sheet's response time is to 90%.
const SETTLED = 0.01;
const LARGEST_PITCH = 8; // In CSS pixels.
const SMALLEST_SHARP_PITCH = 4; // In device pixels. Below it, a gap would be most of a dot.
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export const css = (color, alpha = 1) => `rgb(${color.join(" ")} / ${alpha})`;
export const rowsOf = (hex) => hex.match(/../g).map((pair) => parseInt(pair, 16));
export const isLit = (row, x) => (row >> (CELL_WIDTH - 1 - x)) & 1;

export class Glass {
  #canvas;
  #bay;
  #picture = null;
  #response = 0;
  #shape = "";
  #pitch = 0;
  #targets = [];
  #levels = [];
  #blinkTimer = null;
  #blinkOn = true;
  #paintedAt = null; // Null while nothing is fading.

  /** The canvas grows until the frame around it, which is `bay`'s first child, fills `bay`. */
  constructor(canvas, bay) {
    this.#canvas = canvas;
    this.#bay = bay;
    addEventListener("resize", () => this.#fit());
    // A scroll bar can also take some of the width.
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(bay);
  }

  show(picture, response) {
    this.#picture = picture;
    this.#response = response;
    this.#blinkIf(picture.cursor?.blink);
    this.#aim();
    const shape = [picture.columns, picture.cells.length, picture.cellHeight].join();
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#levels = Float32Array.from(this.#targets);
      this.#fit();
    }
  }

  #blinkIf(wanted) {
    if (!wanted) {
      clearInterval(this.#blinkTimer);
      this.#blinkTimer = null;
      this.#blinkOn = true;
      return;
    }
    this.#blinkTimer ??= setInterval(() => {
      this.#blinkOn = !this.#blinkOn;
      this.#aim();
    }, BLINK_MS);
  }

  #aim() {
    const { cells, shapes, cursor, cellHeight } = this.#picture;
    this.#targets = [];
    cells.forEach((name, cell) => {
      const rows = rowsOf(shapes[name]);
      if (cursor?.cell === cell) {
        if (cursor.underline) rows[cellHeight - 1] = 0x1f;
        if (cursor.blink && this.#blinkOn) rows.fill(0x1f);
      }
      for (const row of rows) {
        for (let x = 0; x < CELL_WIDTH; x++) this.#targets.push(isLit(row, x));
      }
    });
    if (this.#paintedAt === null) {
      this.#paintedAt = performance.now();
      requestAnimationFrame(() => this.#fade());
    }
  }

  #fade() {
    const now = performance.now();
    const responses = (now - this.#paintedAt) / 1000 / this.#response;
    const instant = reducedMotion.matches || !this.#response;
    const remaining = instant ? 0 : Math.exp(-responses * TIME_CONSTANTS_PER_RESPONSE);
    let fading = false;
    this.#targets.forEach((target, dot) => {
      const distance = (this.#levels[dot] - target) * remaining;
      const settled = Math.abs(distance) < SETTLED;
      this.#levels[dot] = settled ? target : target + distance;
      fading ||= !settled;
    });
    this.#paint();
    this.#paintedAt = fading ? now : null;
    if (fading) requestAnimationFrame(() => this.#fade());
  }

  #fit() {
    if (!this.#picture) return;
    const { columns, cells, cellHeight } = this.#picture;
    const canvas = this.#canvas;
    const across = columns * (CELL_WIDTH + 1) - 1;
    const down = (cells.length / columns) * (cellHeight + 1) - 1;
    const frame = this.#bay.firstElementChild.offsetWidth - canvas.offsetWidth;
    const room = Math.min((this.#bay.clientWidth - frame) / across, LARGEST_PITCH);
    // Whole device pixels keep every dot the same size. With too few, the browser scales down.
    const whole = Math.floor(room * devicePixelRatio);
    this.#pitch = Math.max(whole, SMALLEST_SHARP_PITCH);
    canvas.width = across * this.#pitch;
    canvas.height = down * this.#pitch;
    canvas.style.width = `${across * (whole === this.#pitch ? whole / devicePixelRatio : room)}px`;
    this.#paint();
  }

  #paint() {
    const { columns, cells, cellHeight, look } = this.#picture;
    const [background, clear, driven] = look;
    const context = this.#canvas.getContext("2d");
    const pitch = this.#pitch;
    const size = pitch * DOT_SHARE;
    context.fillStyle = css(background);
    context.fillRect(0, 0, this.#canvas.width, this.#canvas.height);
    let dot = 0;
    let inkLevel = null;
    for (let cell = 0; cell < cells.length; cell++) {
      const left = (cell % columns) * (CELL_WIDTH + 1);
      const top = Math.floor(cell / columns) * (cellHeight + 1);
      for (let y = top; y < top + cellHeight; y++) {
        for (let x = left; x < left + CELL_WIDTH; x++) {
          const level = this.#levels[dot++];
          if (level !== inkLevel) {
            inkLevel = level;
            context.fillStyle = css(clear.map((part, n) => part + (driven[n] - part) * level));
          }
          context.fillRect(x * pitch, y * pitch, size, size);
        }
      }
    }
  }
}
