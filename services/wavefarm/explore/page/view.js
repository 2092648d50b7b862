// Which part of the sea the map shows. Places are [east, north] in metres; pixels run right and down.

const MIN_SCALE = 1e-4;
const MAX_SCALE = 50;

export class View {
  centre = [0, 0];
  scale = 1; // pixels for each metre

  constructor(element, onChange) {
    this.element = element;
    this.onChange = onChange;
    this.#measure();
    new ResizeObserver(() => this.#measure()).observe(element);
  }

  toPixels([x, y]) {
    const [east, north] = this.centre;
    return [this.width / 2 + (x - east) * this.scale, this.height / 2 - (y - north) * this.scale];
  }

  toPlace([right, down]) {
    const [east, north] = this.centre;
    return [east + (right - this.width / 2) / this.scale, north - (down - this.height / 2) / this.scale];
  }

  pixelsOf(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  pan(right, down) {
    this.centre = this.toPlace([this.width / 2 - right, this.height / 2 - down]);
    this.onChange();
  }

  /** The place under `pixels` stays there. */
  zoom(factor, pixels = [this.width / 2, this.height / 2]) {
    const held = this.toPlace(pixels);
    this.scale = clamp(this.scale * factor, MIN_SCALE, MAX_SCALE);
    const [right, down] = this.toPixels(held);
    this.pan(pixels[0] - right, pixels[1] - down);
  }

  /** Show all the places, with a margin in metres. */
  fit(places, margin) {
    const [west, south, east, north] = boundsOf(places);
    this.centre = [(west + east) / 2, (south + north) / 2];
    const scales = [this.width / (east - west + 2 * margin), this.height / (north - south + 2 * margin)];
    this.scale = clamp(0.86 * Math.min(...scales), MIN_SCALE, MAX_SCALE);
    this.onChange();
  }

  /** Pan to a place that is out of sight. */
  reveal(place) {
    const [right, down] = this.toPixels(place);
    this.pan(clamp(right, 30, this.width - 30) - right, clamp(down, 30, this.height - 30) - down);
  }

  #measure() {
    this.width = this.element.clientWidth;
    this.height = this.element.clientHeight;
    this.onChange();
  }
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** West, south, east and north. */
export function boundsOf(places) {
  return places.reduce(
    ([west, south, east, north], [x, y]) =>
      [Math.min(west, x), Math.min(south, y), Math.max(east, x), Math.max(north, y)],
    [Infinity, Infinity, -Infinity, -Infinity],
  );
}

/** The longer side of the box round the places, m. */
export function sizeOf(places) {
  const [west, south, east, north] = boundsOf(places);
  return Math.max(east - west, north - south);
}
