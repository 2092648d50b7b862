// What the map's colours and marks mean. It lists only those that this case has.

import { FIELD_RAMP, PAINTS, Q_RAMP, css, diamond, paint } from "./colours.js";
import { $, element } from "./elements.js";
import { pictureOf } from "./field.js";

const BOX = new Path2D("M1 2h16v10h-16z");
const SQUARE = new Path2D("M4 2h10v10h-10z");
const LINE = new Path2D("M0 7h18");
const RING = new Path2D("M3 7a6 6 0 0 0 12 0a6 6 0 0 0 -12 0");

export function showLegend({ scene, answers }) {
  const field = answers.get("field").value;
  const percent = field && Math.round(100 * pictureOf(field).spread);
  $("field-low").textContent = field ? `−${percent}%` : "";
  $("field-high").textContent = field ? `+${percent}%` : "";
  const uphill = answers.get("uphill").value;
  if (uphill) $("aim").textContent = `Arrows to ${uphill.aim}`;

  const entries = entriesOf(scene, answers.get("figures").value);
  if (entries.length <= $("legend").children.length) return;
  $("legend").replaceChildren(...entries.map(entryOf));
}

export function paintRamps() {
  for (const [id, ramp] of [["q-ramp", Q_RAMP], ["field-ramp", FIELD_RAMP]]) {
    $(id).style.background = `linear-gradient(to right, ${ramp.map(css)})`;
  }
}

function entriesOf(scene, figures) {
  const [along, across] = scene.spacing_m;
  const spacing = along === across ? `${along} m` : `${along} m along by ${across} m across`;
  return [
    ...scene.zones.map(({ kind, label }) => [label, BOX, PAINTS[kind]]),
    along > 0 && [`Rings touch at the spacing, ${spacing}`, RING, PAINTS.spacing],
    scene.is_existing.includes(true) && ["Existing device", SQUARE, PAINTS.existing],
    figures?.hub_m && ["Hub", diamond([9, 7], 6), PAINTS.hub],
    figures?.cables_m && ["Cable", LINE, PAINTS.cable],
    figures?.cables_m && ["Cable, estimated", LINE, PAINTS.straightCable],
    figures?.export_path_m && ["Export cable", LINE, PAINTS.exportCable],
  ].filter(Boolean);
}

function entryOf([label, shape, style]) {
  const swatch = Object.assign(element("canvas", ""), { width: 36, height: 28 });
  const context = swatch.getContext("2d");
  context.scale(2, 2);
  paint(context, shape, style);
  return element("li", "", swatch, label);
}
