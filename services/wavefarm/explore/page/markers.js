// The devices on the map, coloured by q. They are elements, so that a screen reader finds them.

import { Q_RAMP, colourAt, css } from "./colours.js";
import { $, element } from "./elements.js";
import { distance } from "./farm.js";
import { clamp } from "./view.js";

const MIN_NUMBERED_SIZE = 17; // pixels
const markers = new Map(); // by the device's id

/** In pixels: a hull's true size where that is large, and otherwise small enough to stay apart. */
export function markerSizeOf({ scene, farm, view }) {
  const { devices } = farm.design;
  const gaps = devices.slice(0, 50).map(({ id, x, y }) =>
    devices.reduce((gap, other) => (other.id === id ? gap : Math.min(gap, distance(other, x, y))), Infinity),
  );
  const usualGap = gaps.sort((a, b) => a - b)[gaps.length >> 1];
  return Math.max(2 * scene.radius_m * view.scale, clamp(0.55 * usualGap * view.scale, 7, 26));
}

export function drawMarkers({ farm, answers, view }, size) {
  const { devices } = farm.design;
  const qs = answers.byDevice("figures", qFactorsOf);
  const [low, high] = rangeOf([...qs.values()]);
  const { value: rules = [], design: checked } = answers.get("rules");
  const broken = new Set(rules.flatMap((rule) => rule.devices).map((place) => checked.devices[place].id));
  keepMarkersOf(devices);
  $("devices").style.setProperty("--size", `${size}px`);
  $("devices").style.setProperty("--label", size < MIN_NUMBERED_SIZE ? "0" : `${Math.min(size / 2, 12)}px`);
  devices.forEach(({ id, x, y, isExisting }, place) => {
    const marker = markers.get(id);
    const share = (qs.get(id) - low) / (high - low);
    const [right, down] = view.toPixels([x, y]);
    marker.textContent = place + 1;
    marker.ariaLabel = `Device ${place + 1}`;
    marker.classList.toggle("existing", isExisting);
    marker.classList.toggle("broken", broken.has(id));
    marker.classList.toggle("selected", id === farm.selectedId);
    marker.style.transform = `translate(${right}px, ${down}px)`;
    marker.style.background = qs.has(id) ? css(colourAt(Q_RAMP, share)) : "";
    marker.style.color = share < 0.6 ? "white" : "";
  });
  $("map").ariaActiveDescendantElement = markers.get(farm.selectedId) ?? null;
  $("q-low").textContent = qs.size ? low.toFixed(2) : "";
  $("q-high").textContent = qs.size ? high.toFixed(2) : "";
}

export const qFactorsOf = (figures) => figures.device_powers_w.map((power) => power / figures.isolated_power_w);

/** Round ends, so that the colours of the other devices hold still while one is moved. */
function rangeOf(qs) {
  const [low, high] = [Math.min(...qs, 0.995), Math.max(...qs, 1.005)];
  const step = high - low > 0.08 ? 0.05 : 0.01;
  return [Math.floor(low / step) * step, Math.ceil(high / step) * step];
}

function keepMarkersOf(devices) {
  const ids = new Set(devices.map((device) => device.id));
  for (const [id, marker] of markers) {
    if (ids.has(id)) continue;
    marker.remove();
    markers.delete(id);
  }
  for (const id of ids) {
    if (markers.has(id)) continue;
    markers.set(id, Object.assign(element("div", "device"), { role: "img" }));
    $("devices").append(markers.get(id));
  }
}
