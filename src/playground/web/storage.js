// Keeps the user's programs in the browser, and never writes over one that is not in the editor.
//
// A link or an example is not stored until it is edited, and then it becomes a new saved program. So does a text
// whose stored copy another tab has changed in the meantime.

/** The program that the bare address opens. Users' programs are stored under this key, so it must not change. */
export const MAIN = "rowsub program";

/** @type {(id: string) => string} */
export const savedKey = (id) => `${MAIN} ${id}`;

/** @type {(anchor: string) => string} */
export const tutorialKey = (anchor) => `rowsub tutorial ${anchor}`;

/** @type {Map<string, ?string>} What the browser has refused to store. It lasts as long as the page. */
const unstored = new Map();
addEventListener("beforeunload", (event) => unstored.size && event.preventDefault());

/** @type {(key: string) => ?string} */
function read(key) {
  try {
    return unstored.has(key) ? (unstored.get(key) ?? null) : localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** @type {(key: string, text: ?string) => void} */
function write(key, text) {
  try {
    if (text === null) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
    unstored.delete(key);
  } catch {
    unstored.set(key, text);
  }
}

/** @type {() => {id: string, text: string}[]} The saved programs other than the main one, newest first. */
export function savedPrograms() {
  const keys = new Set(unstored.keys());
  try {
    Object.keys(localStorage).forEach((key) => keys.add(key));
  } catch {
    // With no storage there are only the unstored ones.
  }
  const own = [...keys].filter((key) => key.startsWith(savedKey(""))).sort().reverse();
  return own.map((key) => ({ id: key.slice(savedKey("").length), text: read(key) ?? "" })).filter(({ text }) => text);
}

/** @type {() => string} Ids sort by age. The random part keeps two tabs apart. */
const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2, 6);

/** The place where the text in the editor is stored. */
export class Slot {
  #key;

  /** @param {string} [key] A link, an example and a new program have none. */
  constructor(key) {
    this.#key = key;
    /** What was there when this tab last read or wrote it. */
    this.stored = key ? read(key) : null;
  }

  /**
   * An empty text deletes the program. If the text became a new saved program, the answer has its id.
   * @type {(text: string) => {id?: string, hadConflict: boolean, isStored: boolean}}
   */
  save(text) {
    const hadConflict = this.#key !== undefined && read(this.#key) !== this.stored;
    let id;
    if (this.#key === undefined || hadConflict) this.#key = savedKey((id = newId()));
    write(this.#key, (this.stored = text.trim() ? text : null));
    return { id, hadConflict, isStored: !unstored.has(this.#key) };
  }
}
