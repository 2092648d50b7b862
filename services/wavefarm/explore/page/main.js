// Joins the parts: an edit asks the server, and an edit or an answer draws the page again.

import { Answers } from "./answers.js";
import { drawChart } from "./chart.js";
import { fitFirstView, listenToControls } from "./controls.js";
import { $ } from "./elements.js";
import { Farm } from "./farm.js";
import { Improver } from "./improve.js";
import { paintRamps, showLegend } from "./legend.js";
import { Follower, ask } from "./link.js";
import { drawMarkers, markerSizeOf } from "./markers.js";
import { showPanel } from "./panel.js";
import { listenToPointers } from "./pointer.js";
import { showReadout } from "./readout.js";
import { listenToSaving } from "./save.js";
import { View } from "./view.js";

function open(scene) {
  let frame = null;
  const farm = new Farm(scene, onEdit);
  const answers = new Answers(farm);
  const page = { scene, farm, answers, view: new View($("map"), redraw), redraw, select };
  const rules = new Follower("rules", onAnswer);
  const figures = new Follower("figures", onAnswer);
  const improver = new Improver(farm, () => figures.follow(farm.design));

  function onEdit(gesture) {
    // The hand takes over from the search.
    if (improver.run && gesture !== improver.run) improver.stop("Stopped by your edit.");
    rules.follow(farm.design);
    figures.follow(farm.design, improver.run !== null);
    redraw();
  }

  function onAnswer(design, parts) {
    answers.take(design, parts);
    redraw();
  }

  function select(id) {
    farm.selectedId = id;
    redraw();
  }

  function redraw() {
    frame ??= requestAnimationFrame(() => {
      frame = null;
      draw(page);
    });
  }

  if (scene.name) $("name").textContent = document.title = scene.name;
  paintRamps();
  listenToPointers(page);
  listenToControls(page);
  listenToSaving(page, improver);
  fitFirstView(page);
  onEdit();
}

function draw(page) {
  const markerSize = markerSizeOf(page);
  drawChart(page, markerSize);
  drawMarkers(page, markerSize);
  showReadout(page);
  showPanel(page);
  showLegend(page);
  $("undo").disabled = !page.farm.previous;
  $("redo").disabled = !page.farm.canRedo;
}

ask("scene", {}, (scene) => (scene.error ? ($("grade").textContent = scene.error) : open(scene)));
