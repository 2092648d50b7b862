// How each thing on the map is painted. The legend uses the same paints.

import { clamp } from "./view.js";

export const Q_RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
export const FIELD_RAMP = [[52, 122, 183], [146, 192, 222], [240, 246, 250], [246, 190, 160], [214, 96, 77]];

export const PAINTS = {
  lease: { fill: "#f0f6fa", line: "#0f6a9e", width: 1.5 },
  padding: { fill: "#66788a30" },
  depth: { fill: "#b08a3c55", line: "#9a7422" },
  unsurveyed: { hatch: "#66788a", line: "#66788a" },
  "no-go": { hatch: "#b3372b", line: "#b3372b" },
  spacing: { line: "#17293a55", dash: [3, 3] },
  tooClose: { line: "#b3372b", width: 3 },
  cable: { line: "#d1611c", width: 2 },
  straightCable: { line: "#d1611c", width: 1.5, dash: [2, 3] },
  exportCable: { line: "#17293a", width: 1.5, dash: [8, 5] },
  hub: { fill: "#d1611c", line: "#17293a" },
  existing: { fill: "white", line: "#17293a", width: 2 },
  uphill: { line: "#17293a", width: 1.8 },
};

/** [red, green, blue] at a share, from 0 to 1, of the way along a ramp. */
export function colourAt(ramp, share) {
  const position = clamp(share, 0, 1) * (ramp.length - 1);
  const below = Math.min(Math.floor(position), ramp.length - 2);
  return ramp[below].map((low, band) => low + (position - below) * (ramp[below + 1][band] - low));
}

export const css = (colour) => `rgb(${colour.join(" ")})`;

export function paint(context, path, { fill, hatch, line, width = 1, dash = [] }) {
  if (fill || hatch) {
    context.fillStyle = fill ?? context.createPattern(hatching(hatch), "repeat");
    context.fill(path, "evenodd");
  }
  if (line) {
    Object.assign(context, { strokeStyle: line, lineWidth: width, lineJoin: "round" });
    context.setLineDash(dash);
    context.stroke(path);
  }
}

function hatching(colour) {
  const tile = new OffscreenCanvas(7, 7);
  const context = tile.getContext("2d");
  context.strokeStyle = `${colour}88`;
  context.stroke(new Path2D("M0 7L7 0"));
  return tile;
}

export const diamond = ([x, y], size) => new Path2D(`M${x} ${y - size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z`);
