// Mouse and touch on the map: drag a device, pan, zoom, and double-click to add one.

import { $ } from "./elements.js";
import { distance, nearestDevice } from "./farm.js";
import { markerSizeOf } from "./markers.js";

const FINGER_REACH = 22; // pixels from a device's centre
const CLICK_SLOP = 3; // pixels that a press may wander and still be a click

export function listenToPointers(page) {
  const { farm, view } = page;
  const map = $("map");
  const pointers = new Map(); // where each is, in pixels
  let press = null; // of the first pointer

  function deviceAt(event) {
    const place = view.toPlace(view.pixelsOf(event));
    const nearest = nearestDevice(farm.design.devices, ...place);
    const reach = Math.max(markerSizeOf(page) / 2 + 2, event.pointerType === "touch" ? FINGER_REACH : 0);
    return distance(nearest, ...place) * view.scale <= reach ? nearest : null;
  }

  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    map.setPointerCapture(event.pointerId);
    const pixels = view.pixelsOf(event);
    pointers.set(event.pointerId, pixels);
    press = pointers.size > 1 ? null : { device: deviceAt(event), pixels, place: view.toPlace(pixels) };
    if (press?.device) page.select(press.device.id);
  });

  map.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), view.pixelsOf(event)];
    if (!before || (press && !press.isDrag && apart(press.pixels, now) < CLICK_SLOP)) return;
    pointers.set(event.pointerId, now);
    if (press) press.isDrag = true;
    if (pointers.size > 1) {
      const [, other] = [...pointers].find(([id]) => id !== event.pointerId);
      view.zoom(apart(now, other) / Math.max(apart(before, other), 1), other);
    } else if (press?.device && !press.device.isExisting) {
      const [[x, y], { device, place }] = [view.toPlace(now), press];
      farm.moveSelected(device.x + x - place[0], device.y + y - place[1], press);
    } else {
      view.pan(now[0] - before[0], now[1] - before[1]);
    }
  });

  for (const ending of ["pointerup", "pointercancel"]) {
    map.addEventListener(ending, (event) => {
      pointers.delete(event.pointerId);
      if (press && !press.device && !press.isDrag) page.select(null);
      press = null;
    });
  }

  map.addEventListener("dblclick", (event) => {
    if (!deviceAt(event)) farm.add(...view.toPlace(view.pixelsOf(event)));
  });

  const zoomByWheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad arrives as small steps of the wheel, with Ctrl.
    view.zoom(Math.exp(-pixels / (event.ctrlKey ? 100 : 500)), view.pixelsOf(event));
  };
  map.addEventListener("wheel", zoomByWheel, { passive: false });
}

const apart = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);
