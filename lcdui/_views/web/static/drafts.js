// What has been typed and not yet saved, by the item's key. It outlasts its row, a restart of the
// app and a reload of the page. A secret is never written down, and goes with its row.

const STORE = "lcdui drafts";

/** A draft suits only the sort of item for which it was typed. */
const shapeOf = ({ type, secret, fields }) => JSON.stringify([type, secret, fields?.map((each) => [each.name, shapeOf(each)])]);

export class Drafts {
  #drafts = new Map();

  constructor() {
    try {
      this.#drafts = new Map(JSON.parse(sessionStorage.getItem(STORE)));
    } catch {} // A browser may refuse a page its storage.
  }

  /** It has the `value`, and for a list the revisions that the person has `seen`. */
  of(entry, isAside = false) {
    const draft = this.#drafts.get(entry.id);
    return draft && draft.isAside === isAside && draft.shape === shapeOf(entry) ? draft : undefined;
  }

  /** One that was not taken, and has made way for the value that the app has. */
  asideOf(entry) {
    return this.of(entry, true);
  }

  setAside(key, draft) {
    if ((this.#drafts.get(key) ?? draft) === draft) this.#drafts.set(key, { ...draft, isAside: true });
    this.#write();
  }

  keep(entry, value, seen) {
    const draft = { value, seen, shape: shapeOf(entry), isSecret: entry.secret, isAside: false };
    this.#drafts.set(entry.id, draft);
    this.#write();
    return draft;
  }

  /** With `only`, a later draft is kept. */
  drop(key, only = this.#drafts.get(key)) {
    if (this.#drafts.get(key) === only) this.#drafts.delete(key);
    this.#write();
  }

  dropSecrets(isKept = () => false) {
    for (const [key, { isSecret }] of this.#drafts) if (isSecret && !isKept(key)) this.#drafts.delete(key);
  }

  #write() {
    try {
      sessionStorage.setItem(STORE, JSON.stringify([...this.#drafts].filter(([, { isSecret }]) => !isSecret)));
    } catch {}
  }
}
