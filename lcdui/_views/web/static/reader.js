// The screen for a screen reader. Its rows can always be read, but only two things are spoken:
// the answer to an input, and a row that has changed and come to rest.

const ANSWER_MS = 350;
const MOVING_MS = 1500; // A row that changed by itself this lately is no answer to anything.
const REST_MS = 2500;
const QUIET_MS = 10000; // The least time between a row's unprompted announcements.
const STEPS_OF_A_RUN = 6;
const RESTS_REMEMBERED = 8;

export class Reader {
  #text;
  #speech;
  #rows = [];
  #answerTimer = null;
  #unsaid = new Set();

  constructor(text, speech) {
    this.#text = text;
    this.#speech = speech;
  }

  show(lines) {
    if (lines.length !== this.#rows.length) this.#begin(lines);
    this.#rows.forEach((row, number) => {
      if (row.element.textContent === lines[number]) return;
      row.element.textContent = lines[number];
      row.steps += 1;
      if (this.#answerTimer === null) row.movedAt = performance.now();
      clearTimeout(row.timer);
      const quiet = row.volunteeredAt + QUIET_MS - performance.now();
      row.timer = setTimeout(() => this.#rest(row), Math.max(REST_MS, quiet));
    });
  }

  /** The person did something, so what changes next is worth saying at once. */
  expectAnswer() {
    clearTimeout(this.#answerTimer);
    const still = this.#rows.filter((row) => performance.now() - row.movedAt > MOVING_MS);
    for (const row of this.#rows) row.volunteeredAt = -Infinity;
    this.#answerTimer = setTimeout(() => {
      this.#answerTimer = null;
      this.#say(still.filter((row) => row.element.textContent !== row.said));
    }, ANSWER_MS);
  }

  #begin(lines) {
    for (const row of this.#rows) clearTimeout(row.timer);
    this.#rows = lines.map((line) => ({
      element: Object.assign(document.createElement("div"), { textContent: line }),
      said: line,
      rests: [],
      steps: 0,
      movedAt: -Infinity,
      volunteeredAt: -Infinity,
    }));
    this.#text.replaceChildren(...this.#rows.map((row) => row.element));
    this.#say(this.#rows);
  }

  #rest(row) {
    const line = row.element.textContent;
    // A ticker pauses at the same places on every lap.
    const isLap = row.steps >= STEPS_OF_A_RUN && row.rests.includes(line);
    row.rests = [line, ...row.rests].slice(0, RESTS_REMEMBERED);
    row.steps = 0;
    if (isLap || line === row.said) return;
    row.volunteeredAt = performance.now();
    this.#unsaid.add(row);
    // The rows of one screen come to rest moments apart, and are said together.
    setTimeout(() => {
      this.#say(this.#rows.filter((each) => this.#unsaid.delete(each)));
    }, ANSWER_MS);
  }

  #say(rows) {
    for (const row of rows) row.said = row.element.textContent;
    const lines = rows.map((row) => row.said.trim().replace(/\s+/g, " ")).filter(Boolean);
    if (lines.length) this.#speech.textContent = lines.join(", ");
  }
}
