/**
 * The browser's IndexedDB, as this tab uses it. docs/stored.md describes the stores.
 *
 * A tab writes only under keys of its own, so that no tab overwrites another's work. What cannot
 * be written stays in memory, and so outlasts at least a restart of the server.
 */

/**
 * @typedef {object} SelectionRecord Made and read by configurator/records.py.
 * @property {string} key
 * @property {number} time
 * @property {string} model
 * @property {string} name
 * @property {string} summary
 * @property {string} digest
 * @property {string} files The digest of a blob, or nothing.
 * @property {string} base The same.
 * @property {string} [tests] The same.
 * @property {boolean} aside Whether another selection has taken its place in its tab.
 */
/** @typedef {{version: number, key: string, time: number, model: string, name: string, text: string}} Draft */
/** @typedef {{selections: SelectionRecord, drafts: Draft}} Stores */

const NAME = "fastdiagp";
const VERSION = 1;
const STORES = ["selections", "drafts", "blobs"];
const SELECTIONS_A_MODEL = 30;

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** @param {SelectionRecord | Draft} record */
export function blobsOf(record) {
  return "files" in record ? [record.files, record.base, record.tests ?? ""].filter(Boolean) : [];
}

/** A reload keeps the tab's name. A duplicated tab inherits sessionStorage, and must not. */
function tabName() {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const fresh = crypto.getRandomValues(new Uint32Array(2)).reduce((name, n) => name + n.toString(36), "");
  try {
    const name = (arrival?.type === "reload" && sessionStorage.getItem(NAME)) || fresh;
    sessionStorage.setItem(NAME, name);
    return name;
  } catch {
    return fresh;
  }
}

/** Sends "change" when its `problem`, or the set of models with a draft, may have changed. */
export class Database extends EventTarget {
  /** @type {"" | "full" | "refused" | "newer"} */
  problem = "";
  /** @type {Promise<IDBDatabase> | null} */
  #connection = null;
  #tab = tabName();
  #time = 0;
  /** @type {{[S in keyof Stores]: Map<string, Stores[S]>}} */
  #unwritten = { selections: new Map(), drafts: new Map() };
  /** @type {Map<string, string>} */
  #unwrittenBlobs = new Map();

  /** @param {string} slot */
  key(slot) {
    return `${this.#tab}-${slot}`;
  }

  #open() {
    const request = indexedDB.open(NAME, VERSION);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("selections", { keyPath: "key" });
      request.result.createObjectStore("drafts", { keyPath: "key" });
      request.result.createObjectStore("blobs");
    };
    return result(request).then((connection) => {
      connection.onclose = connection.onversionchange = () => {
        connection.close();
        this.#connection = null;
      };
      return connection;
    });
  }

  /**
   * All of `work` takes effect, or none. On failure this notes the `problem`, and gives undefined.
   * @template T
   * @param {IDBTransactionMode} mode
   * @param {(store: (name: string) => IDBObjectStore) => Promise<T>} work
   * @returns {Promise<T | undefined>}
   */
  async #transact(mode, work) {
    /** @type {IDBTransaction | undefined} */
    let transaction;
    try {
      const open = (transaction = (await (this.#connection ??= this.#open())).transaction(STORES, mode));
      const ended = new Promise((resolve, reject) => {
        open.oncomplete = resolve;
        open.onabort = () => reject(open.error);
      });
      return (await Promise.all([work((name) => open.objectStore(name)), ended]))[0];
    } catch (error) {
      const { name } = /** @type {Error | null} */ (transaction?.error ?? error) ?? {};
      if (!transaction) this.#connection = null;
      this.#note(name === "QuotaExceededError" ? "full" : name === "VersionError" ? "newer" : "refused");
      return undefined;
    }
  }

  /** @param {Database["problem"]} problem */
  #note(problem) {
    if (problem === this.problem) return;
    this.problem = problem;
    this.dispatchEvent(new Event("change"));
  }

  /**
   * From the newest.
   * @template {keyof Stores} S
   * @param {S} name
   * @returns {Promise<Stores[S][]>}
   */
  async all(name) {
    /** @type {Stores[S][]} */
    const written = (await this.#transact("readonly", (store) => result(store(name).getAll()))) ?? [];
    const unwritten = this.#unwritten[name];
    return [...written.filter(({ key }) => !unwritten.has(key)), ...unwritten.values()].sort((a, b) => b.time - a.time);
  }

  /** The digests of all blobs. */
  async digests() {
    const written = (await this.#transact("readonly", (store) => result(store("blobs").getAllKeys()))) ?? [];
    return [...written.map(String), ...this.#unwrittenBlobs.keys()];
  }

  /**
   * @param {string} digest
   * @returns {Promise<string | undefined>}
   */
  async blob(digest) {
    return this.#unwrittenBlobs.get(digest) ?? this.#transact("readonly", (store) => result(store("blobs").get(digest)));
  }

  /**
   * Gives false, and writes nothing, if the record names a blob that is neither given nor stored.
   * @template {keyof Stores} S
   * @param {S} name
   * @param {Omit<Stores[S], "time">} content
   * @param {Record<string, string>} blobs
   */
  async put(name, content, blobs = {}) {
    this.#time = Math.max(Date.now(), this.#time + 1);
    const record = /** @type {Stores[S]} */ ({ ...content, time: this.#time });
    for (const digest of blobsOf(record)) {
      if (digest in blobs) this.#unwrittenBlobs.set(digest, blobs[digest]);
    }
    this.#unwritten[name].set(record.key, record);
    return this.#write(name, record);
  }

  /**
   * @param {keyof Stores} name
   * @param {SelectionRecord | Draft} record
   */
  async #write(name, record) {
    const whole = await this.#transact("readwrite", async (store) => {
      const stored = await result(store("blobs").getAllKeys());
      const absent = blobsOf(record).filter((digest) => !stored.includes(digest));
      if (!absent.every((digest) => this.#unwrittenBlobs.has(digest))) return false;
      const before = await result(store(name).get(record.key));
      for (const digest of absent) store("blobs").put(this.#unwrittenBlobs.get(digest), digest);
      store(name).put(record);
      if (name === "selections" && (!before || `${blobsOf(before)}` !== `${blobsOf(record)}`)) await tidy(store);
      return true;
    });
    if (whole === undefined) return true;
    if (this.#unwritten[name].get(record.key) === record) this.#unwritten[name].delete(record.key);
    this.#settle();
    return whole;
  }

  /** Frees the blobs that nothing waits to be written with. With nothing left, all is well. */
  #settle() {
    const { selections, drafts } = this.#unwritten;
    const needed = new Set([...selections.values()].flatMap(blobsOf));
    for (const digest of this.#unwrittenBlobs.keys()) {
      if (!needed.has(digest)) this.#unwrittenBlobs.delete(digest);
    }
    if (!selections.size && !drafts.size) this.#note("");
  }

  /**
   * Then uses the room for what could not be written before.
   * @template {keyof Stores} S
   * @param {S} name
   * @param {(record: Stores[S]) => boolean} unwanted
   */
  async remove(name, unwanted) {
    for (const [key, record] of this.#unwritten[name]) {
      if (unwanted(record)) this.#unwritten[name].delete(key);
    }
    const removed = await this.#transact("readwrite", async (store) => {
      for (const record of (await result(store(name).getAll())).filter(unwanted)) store(name).delete(record.key);
      if (name === "selections") await tidy(store);
      return true;
    });
    if (!removed) return;
    for (const record of [...this.#unwritten.selections.values()]) await this.#write("selections", record);
    for (const record of [...this.#unwritten.drafts.values()]) await this.#write("drafts", record);
    this.#settle();
  }
}

/**
 * Drops each model's oldest selections, and the blobs that no selection names.
 * @param {(name: string) => IDBObjectStore} store
 */
async function tidy(store) {
  /** @type {SelectionRecord[]} */
  const records = await result(store("selections").getAll());
  const counts = new Map();
  const needed = new Set();
  for (const record of records.sort((a, b) => b.time - a.time)) {
    counts.set(record.model, (counts.get(record.model) ?? 0) + 1);
    if (counts.get(record.model) > SELECTIONS_A_MODEL) store("selections").delete(record.key);
    else for (const digest of blobsOf(record)) needed.add(digest);
  }
  for (const digest of await result(store("blobs").getAllKeys())) {
    if (!needed.has(digest)) store("blobs").delete(digest);
  }
}

/** The tab's one database. Each component has its own copy of this module. */
export function database() {
  const shared = /** @type {{fastdiagpDatabase?: Database}} */ (globalThis);
  return (shared.fastdiagpDatabase ??= new Database());
}
