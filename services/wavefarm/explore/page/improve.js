// "Improve from here": the server climbs, and each better layout becomes the design.

import { $, notify } from "./elements.js";
import { ask, requestOf } from "./link.js";

export class Improver {
  /** While it runs: what stops it, which is also the gesture that its edits belong to. */
  run = null;

  constructor(farm, onEnd) {
    this.farm = farm;
    this.onEnd = onEnd;
    $("improve").addEventListener("click", () => (this.run ? this.stop() : this.#start()));
  }

  stop(message = "Stopped. The best layout so far is kept.") {
    this.run.abort();
    this.run = null;
    this.#show("Improve from here");
    notify(message);
    this.onEnd();
  }

  async #start() {
    const run = (this.run = new AbortController());
    const turned = this.farm.design.turn ? " for the turned waves" : "";
    let steps = 0;
    this.#show("Stop improving");
    notify(`Improving${turned}…`, true);
    const onPart = ({ layout, error, is_top, is_rough, is_start }) => {
      if (error) return this.stop(error);
      if (!layout) return this.stop(endingOf(steps, is_top));
      steps = is_start ? 0 : steps + 1;
      notify(`Improving${turned}${is_rough ? ", on rough scores" : ""}: step ${steps}`, true);
      this.farm.moveAll(layout, run);
    };
    await ask("improve", requestOf(this.farm.design), onPart, run.signal);
    if (this.run === run) this.stop("The search was cut off. Is wavefarm explore still running?");
  }

  #show(label) {
    $("improve").textContent = label;
    $("improve").classList.toggle("running", this.run !== null);
  }
}

function endingOf(steps, isTop) {
  if (steps === 0) return "No small move improves this layout.";
  const ending = isTop ? "Small moves gain no more." : "It was still gaining, so improve it again.";
  return `Improved in ${steps} step${steps > 1 ? "s" : ""}. ${ending}`;
}
