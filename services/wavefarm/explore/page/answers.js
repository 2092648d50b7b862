// What the server has said. Each part remembers its design, so none can pass for a newer one's.

export class Answers {
  #latest = new Map(); // by the part's name
  #figures = new WeakMap(); // of each design, by grade

  constructor(farm) {
    this.farm = farm;
  }

  take(design, parts) {
    for (const [name, value] of Object.entries(parts)) this.#latest.set(name, { design, value });
    // A design that has no figures must not keep those of an older one.
    if (parts.error && this.get("figures").design !== design) this.#latest.delete("figures");
    if (!parts.figures) return;
    this.#latest.delete("error");
    this.#figures.set(design, { ...this.#figures.get(design), [parts.figures.grade]: parts.figures });
  }

  /** The latest part of that name: its `value`, its `design`, and whether it `isStale`. */
  get(name) {
    const part = this.#latest.get(name);
    return { ...part, isStale: part?.design !== this.farm.design };
  }

  /** The part's value for each device, by the device's id. `listOf` picks a list from the value. */
  byDevice(name, listOf = (value) => value) {
    const { design, value } = this.get(name);
    const list = value ? listOf(value) : [];
    return new Map(list.map((entry, place) => [design.devices[place].id, entry]));
  }

  /** The figures before the last edit. They are of the same grade, so that their errors cancel. */
  before(grade) {
    return this.#figures.get(this.farm.previous)?.[grade];
  }
}
