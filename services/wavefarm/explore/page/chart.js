// The map under the devices: the site, the waves, the spacing, the cables and the way uphill.

import { PAINTS, diamond, paint } from "./colours.js";
import { $ } from "./elements.js";
import { pictureOf } from "./field.js";

const STALE_OPACITY = 0.3;
const LONGEST_ARROW = 34; // pixels

export function drawChart({ scene, farm, answers, view }, markerSize) {
  const canvas = $("chart");
  canvas.width = view.width * devicePixelRatio;
  canvas.height = view.height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  const pixels = new Map(farm.design.devices.map(({ id, x, y }) => [id, view.toPixels([x, y])]));
  const zones = scene.zones.map(({ kind, rings }) => ({ kind, path: pathOf(rings, view) }));

  if (zones.length) paint(context, zones[0].path, { fill: PAINTS.lease.fill });
  if ($("show-field").checked) drawField(context, view, answers.get("field"));
  for (const { kind, path } of zones) {
    paint(context, path, kind === "lease" ? { ...PAINTS.lease, fill: null } : PAINTS[kind]);
  }
  drawSpacing(context, scene, view, pixels);
  drawCables(context, view, answers.get("figures"));
  drawClosePairs(context, answers.get("rules"), pixels);
  const hasRoomForArrows = markerSize > 8;
  if ($("show-uphill").checked && hasRoomForArrows) drawUphill(context, farm, answers, pixels, markerSize);
  drawScaleBar(view);
}

function pathOf(lines, view) {
  const path = new Path2D();
  for (const line of lines) {
    line.forEach((place, step) => path[step ? "lineTo" : "moveTo"](...view.toPixels(place)));
  }
  return path;
}

function drawField(context, view, { value: field, isStale }) {
  if (!field) return;
  const { x_m: xs, y_m: ys } = field;
  const [halfX, halfY] = [(xs[1] - xs[0]) / 2, (ys[1] - ys[0]) / 2];
  const [left, top] = view.toPixels([xs[0] - halfX, ys.at(-1) + halfY]);
  const [right, bottom] = view.toPixels([xs.at(-1) + halfX, ys[0] - halfY]);
  context.globalAlpha = isStale ? STALE_OPACITY : 1;
  context.drawImage(pictureOf(field).image, left, top, right - left, bottom - top);
  context.globalAlpha = 1;
}

/** Half the spacing round each device, so that two outlines touch where the rule is just kept. */
function drawSpacing(context, scene, view, pixels) {
  const [along, across] = scene.spacing_m.map((metres) => (metres * view.scale) / 2);
  if (Math.max(along, across) < 6) return;
  const angle = ((scene.coming_from_deg - 90) * Math.PI) / 180;
  for (const [x, y] of pixels.values()) {
    const outline = new Path2D();
    outline.ellipse(x, y, along, across, angle, 0, 2 * Math.PI);
    paint(context, outline, PAINTS.spacing);
  }
}

function drawCables(context, view, { value: figures, isStale }) {
  if (!figures?.hub_m) return;
  context.globalAlpha = isStale ? 2 * STALE_OPACITY : 1;
  const isLaid = figures.grade === "final" && !isStale;
  paint(context, pathOf(figures.cables_m ?? [], view), isLaid ? PAINTS.cable : PAINTS.straightCable);
  paint(context, pathOf([figures.export_path_m ?? []], view), PAINTS.exportCable);
  paint(context, diamond(view.toPixels(figures.hub_m), 7), PAINTS.hub);
  context.globalAlpha = 1;
}

function drawClosePairs(context, { value: rules = [], design }, pixels) {
  for (const pair of rules.flatMap((rule) => rule.pairs)) {
    const [from, to] = pair.map((place) => pixels.get(design.devices[place].id));
    if (from && to) paint(context, new Path2D(`M${from}L${to}`), PAINTS.tooClose);
  }
}

/** An arrow's length grows with the gain for each metre. The steepest has the longest. */
function drawUphill(context, farm, answers, pixels, markerSize) {
  const gradients = answers.byDevice("uphill", (uphill) => uphill.gradient);
  const movable = farm.design.devices.filter((one) => !one.isExisting && gradients.has(one.id));
  const steepest = Math.max(...movable.map(({ id }) => Math.hypot(...gradients.get(id))));
  const longest = Math.min(LONGEST_ARROW, 1.3 * markerSize);
  for (const { id } of movable) {
    const [east, north] = gradients.get(id);
    const length = longest * Math.sqrt(Math.hypot(east, north) / steepest);
    if (!(length > 4)) continue;
    const head = Math.min(5, longest / 5);
    const arrow = `M${markerSize / 2} 0h${length}m${-head} ${-0.7 * head}l${head} ${0.7 * head}l${-head} ${0.7 * head}`;
    context.save();
    context.globalAlpha = answers.get("uphill").isStale ? 1.5 * STALE_OPACITY : 1;
    context.translate(...pixels.get(id));
    context.rotate(Math.atan2(-north, east));
    paint(context, new Path2D(arrow), { ...PAINTS.uphill, width: markerSize < 16 ? 1.2 : 1.8 });
    context.restore();
  }
}

function drawScaleBar(view) {
  const most = 130 / view.scale;
  const decade = 10 ** Math.floor(Math.log10(most));
  const metres = decade * [5, 2, 1].find((step) => step * decade <= most);
  $("scale-bar").style.width = `${metres * view.scale}px`;
  $("scale-length").textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
}
