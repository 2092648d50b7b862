// The wave field as a picture, with one pixel for each point of its grid.

import { FIELD_RAMP, colourAt } from "./colours.js";

const pictures = new WeakMap();

/** Its `image`, and its `spread`: the change in wave height at either end of the colours. */
export function pictureOf(field) {
  if (!pictures.has(field)) pictures.set(field, painted(field.height_ratios));
  return pictures.get(field);
}

function painted(ratios) {
  const [rows, columns] = [ratios.length, ratios[0].length];
  // The few points that touch a hull would flatten the colours of all the rest.
  const changes = ratios.flat().filter((ratio) => ratio >= 0).map((ratio) => Math.abs(ratio - 1));
  const large = changes.sort((a, b) => a - b)[Math.floor(0.99 * changes.length)];
  const spread = [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5].find((step) => step >= large) ?? 1;
  const pixels = new ImageData(columns, rows);
  ratios.toReversed().forEach((line, row) =>
    line.forEach((ratio, column) => {
      const colour = colourAt(FIELD_RAMP, 0.5 + (ratio - 1) / (2 * spread));
      pixels.data.set([...colour, ratio < 0 ? 0 : 255], 4 * (row * columns + column));
    }),
  );
  const image = new OffscreenCanvas(columns, rows);
  image.getContext("2d").putImageData(pixels, 0, 0);
  return { image, spread };
}
