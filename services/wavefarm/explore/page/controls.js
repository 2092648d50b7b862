// The buttons, the inputs and the keys.

import { $ } from "./elements.js";
import { distance } from "./farm.js";
import { sizeOf } from "./view.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_STEP = 1.5;
const PAN_STEP = 40; // pixels

const placesOf = (farm) => farm.design.devices.map(({ x, y }) => [x, y]);
const cornersOf = (scene) => scene.zones[0]?.rings.flat() ?? [];
const roomOf = (scene) => Math.max(...scene.spacing_m, 6 * scene.radius_m);

function fitFarm({ scene, farm, view }) {
  view.fit(placesOf(farm), Math.max(roomOf(scene), 0.15 * sizeOf(placesOf(farm))));
}

function fitSite({ scene, farm, view }) {
  view.fit([...cornersOf(scene), ...placesOf(farm)], 0);
}

/** The whole site, unless the farm would be lost in it. */
export function fitFirstView(page) {
  const { scene, farm } = page;
  const farmSize = sizeOf(placesOf(farm)) + 2 * roomOf(scene);
  const fit = scene.zones.length && sizeOf(cornersOf(scene)) < 2.5 * farmSize ? fitSite : fitFarm;
  fit(page);
}

export function listenToControls(page) {
  const { scene, farm, view } = page;
  const clicks = {
    undo: () => farm.undo(),
    redo: () => farm.redo(),
    add: () => addInOpenWater(page),
    remove: () => farm.removeSelected(),
    "zoom-in": () => view.zoom(ZOOM_STEP),
    "zoom-out": () => view.zoom(1 / ZOOM_STEP),
    "fit-farm": () => fitFarm(page),
    "fit-site": () => fitSite(page),
    "turn-back": () => farm.edit({ turn: 0 }),
    "show-field": page.redraw,
    "show-uphill": page.redraw,
  };
  for (const [id, act] of Object.entries(clicks)) $(id).addEventListener("click", act);
  $("fit-site").hidden = scene.zones.length === 0;

  let turning = {};
  $("turn").addEventListener("input", () => farm.edit({ turn: $("turn").valueAsNumber }, turning));
  $("turn").addEventListener("pointerdown", () => (turning = {}));
  for (const [input, axis] of [[$("east"), "x"], [$("north"), "y"]]) {
    // The device is the one that was selected when the typing began.
    let typedFor;
    input.addEventListener("focus", () => (typedFor = farm.selectedId));
    input.addEventListener("change", () => {
      input.dataset.shown = "";
      if (typedFor !== farm.selectedId || !Number.isFinite(input.valueAsNumber)) return page.redraw();
      const { x, y } = { ...farm.selected, [axis]: input.valueAsNumber };
      farm.moveSelected(x, y);
      view.reveal([x, y]);
    });
  }

  $("map").addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && pressOnMap(page, event)) event.preventDefault();
  });
  document.addEventListener("keydown", (event) => {
    const id = { z: event.shiftKey ? "redo" : "undo", y: "redo", s: "save" }[event.key.toLowerCase()];
    if (!id || !(event.ctrlKey || event.metaKey) || $("saving").open) return;
    event.preventDefault();
    $(id).click();
  });
}

/** Whether the key means anything on the map. */
function pressOnMap(page, { key, shiftKey }) {
  const act = {
    n: () => selectNext(page, 1),
    p: () => selectNext(page, -1),
    a: () => addInOpenWater(page),
    escape: () => page.select(null),
    delete: () => page.farm.removeSelected(),
    backspace: () => page.farm.removeSelected(),
    "+": () => page.view.zoom(ZOOM_STEP),
    "=": () => page.view.zoom(ZOOM_STEP),
    "-": () => page.view.zoom(1 / ZOOM_STEP),
  }[key.toLowerCase()];
  if (key in ARROWS) nudge(page, ARROWS[key], shiftKey ? 10 : 1);
  else act?.();
  return key in ARROWS || Boolean(act);
}

function nudge({ farm, view }, [east, north], metres) {
  if (!farm.selected) return view.pan(-PAN_STEP * east, PAN_STEP * north);
  const { id, x, y } = farm.selected;
  const place = [x + metres * east, y + metres * north];
  farm.moveSelected(...place, `keys on ${id}`);
  view.reveal(place);
}

function selectNext(page, step) {
  const { devices } = page.farm.design;
  const place = devices.indexOf(page.farm.selected);
  const { id, x, y } = devices.at(place < 0 && step < 0 ? -1 : (place + step) % devices.length);
  page.select(id);
  page.view.reveal([x, y]);
}

/** At the first place on a spiral from the map's middle that is clear of the other devices. */
function addInOpenWater({ scene, farm, view }) {
  const room = 1.05 * roomOf(scene);
  for (let step = 0; ; step++) {
    const [radius, angle] = [0.2 * room * Math.sqrt(step), 2.4 * step];
    const place = [view.centre[0] + radius * Math.cos(angle), view.centre[1] + radius * Math.sin(angle)];
    if (farm.design.devices.some((device) => distance(device, ...place) < room)) continue;
    farm.add(...place);
    view.reveal(place);
    return $("map").focus();
  }
}
