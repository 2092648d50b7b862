// The design that is being edited, and its history. A design is never changed, only replaced.

export class Farm {
  selectedId = null;
  #past = [];
  #future = [];
  #gesture = null;
  #nextId = 0;

  constructor(scene, onChange) {
    const { layout, pto } = scene.design;
    const devices = layout.map(([x, y], place) => ({
      id: this.#nextId++,
      x,
      y,
      isExisting: Boolean(scene.is_existing[place]),
      pto: pto && { damping: pto.damping[place], stiffness: pto.stiffness[place] },
    }));
    this.design = { devices, turn: 0 };
    this.onChange = onChange;
  }

  /** The design before the last edit. */
  get previous() {
    return this.#past.at(-1);
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  get selected() {
    return this.design.devices.find((device) => device.id === this.selectedId);
  }

  get canRemove() {
    return this.selected?.isExisting === false && this.design.devices.length > 1;
  }

  /** Edits in a row that have the same `gesture`, such as those of one drag, are undone together. */
  edit(changes, gesture = null) {
    if (gesture === null || gesture !== this.#gesture) this.#past.push(this.design);
    this.#future = [];
    this.#show({ ...this.design, ...changes }, gesture);
  }

  moveSelected(x, y, gesture) {
    const moved = this.selected;
    if (!moved || moved.isExisting) return;
    const place = { x: toMillimetres(x), y: toMillimetres(y) };
    const devices = this.design.devices.map((one) => (one === moved ? { ...one, ...place } : one));
    this.edit({ devices }, gesture);
  }

  moveAll(layout, gesture) {
    const devices = this.design.devices.map((one, place) => {
      const [x, y] = layout[place];
      return { ...one, x, y };
    });
    this.edit({ devices }, gesture);
  }

  /** The new device takes the PTO setting of the nearest one, and is selected. */
  add(x, y) {
    this.selectedId = this.#nextId++;
    const { pto } = nearestDevice(this.design.devices, x, y);
    const added = { id: this.selectedId, x: toMillimetres(x), y: toMillimetres(y), isExisting: false, pto };
    this.edit({ devices: [...this.design.devices, added] });
  }

  removeSelected() {
    if (!this.canRemove) return;
    this.edit({ devices: this.design.devices.filter((one) => one.id !== this.selectedId) });
  }

  undo() {
    if (!this.previous) return;
    this.#future.push(this.design);
    this.#show(this.#past.pop());
  }

  redo() {
    if (!this.canRedo) return;
    this.#past.push(this.design);
    this.#show(this.#future.pop());
  }

  #show(design, gesture = null) {
    this.design = design;
    this.#gesture = gesture;
    this.onChange(gesture);
  }
}

export const distance = (device, x, y) => Math.hypot(device.x - x, device.y - y);

export function nearestDevice(devices, x, y) {
  return devices.reduce((best, one) => (distance(one, x, y) < distance(best, x, y) ? one : best));
}

const toMillimetres = (metres) => Math.round(metres * 1000) / 1000;
