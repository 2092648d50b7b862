// The rest of the panel: the rules, the selected device, the waves' direction and the warnings.

import { $, element } from "./elements.js";
import { qFactorsOf } from "./markers.js";
import { prefixed, qText } from "./readout.js";

export function showPanel(page) {
  showRules(page);
  showSelection(page);
  showWaves(page);
  showFindings(page);
}

function showRules({ scene, answers }) {
  const { value: rules, isStale } = answers.get("rules");
  const figures = answers.get("figures");
  const items = (rules ?? []).map((rule) => element("li", "broken", rule.finding.message));
  if (rules && !rules.length) {
    const hasSite = scene.zones.length > 0;
    items.push(hasSite ? element("li", "kept", "The site’s rules are kept.") : element("li", "note", "The case has no site."));
  }
  if (figures.value?.shortfall) {
    items.push(element("li", figures.isStale ? "broken stale" : "broken", figures.value.shortfall));
  }
  $("rules").replaceChildren(...items);
  $("rules").classList.toggle("stale", isStale);
}

function showSelection({ farm, answers }) {
  const device = farm.selected;
  $("selection").hidden = !device;
  if (!device) return;
  const number = farm.design.devices.indexOf(device) + 1;
  $("device-name").textContent = `Device ${number}${device.isExisting ? ", existing and fixed" : ""}`;
  $("remove").disabled = !farm.canRemove;
  for (const [input, metres] of [[$("east"), device.x], [$("north"), device.y]]) {
    input.disabled = device.isExisting;
    // Leave alone what is being typed.
    if (input.dataset.shown !== `${device.id} ${metres}`) input.value = Number(metres.toFixed(2));
    input.dataset.shown = `${device.id} ${metres}`;
  }

  const { value: figures, isStale } = answers.get("figures");
  const q = answers.byDevice("figures", qFactorsOf).get(device.id);
  $("device-figures").textContent = q === undefined ? "–" : deviceText(q, figures);
  $("device-figures").classList.toggle("stale", isStale);

  const degrees = answers.byDevice("degrees").get(device.id)?.map((angle) => `${angle.toFixed(6)}°`);
  $("device-place").textContent = degrees ? `Longitude ${degrees[0]}, latitude ${degrees[1]}` : "";
  $("device-place").classList.toggle("stale", answers.get("degrees").isStale);
  const settings = (key) => device.pto[key].map((value) => value.toExponential(3)).join(", ");
  $("device-pto").textContent = device.pto
    ? `PTO damping ${settings("damping")} and stiffness ${settings("stiffness")}, in SI units`
    : "";
}

function deviceText(q, { grade, isolated_power_w }) {
  const mark = grade === "rough" ? "≈" : "";
  return `${mark}${prefixed(q * isolated_power_w, "W", 3).join(" ")}, with a q of ${mark}${qText(q, grade)}`;
}

function showWaves({ scene, farm }) {
  const [own, { turn }] = [scene.coming_from_deg, farm.design];
  const bearing = (degrees) => `${Math.round(degrees + 720) % 360}°`;
  const turned = `turned ${Math.abs(turn)}° ${turn > 0 ? "clockwise" : "anticlockwise"}`;
  $("own-waves").setAttribute("transform", `rotate(${own})`);
  $("waves").setAttribute("transform", `rotate(${own + turn})`);
  for (const id of ["compass", "figures"]) $(id).classList.toggle("turned", turn !== 0);
  $("bearing").textContent = `Waves from ${bearing(own + turn)}${turn ? `\n${turned}` : ""}`;
  $("turn").value = turn;
  $("turn").ariaValueText = $("bearing").textContent;
  $("turn-back").disabled = turn === 0;
  $("turned").hidden = turn === 0;
  $("turned").textContent = `The figures are not the case’s: its waves, from ${bearing(own)}, are ${turned}.`;
}

/** The case's own findings, and under them those of the last evaluation. */
function showFindings({ scene, answers }) {
  const { value = [], isStale } = answers.get("findings");
  const told = new Set(scene.findings.map((finding) => finding.message));
  const further = value.filter((finding) => !told.has(finding.message));
  for (const [list, findings] of [[$("case-findings"), scene.findings], [$("findings"), further]]) {
    const messages = findings.map((finding) => finding.message);
    // Unchanged text stays, so that it can be selected and copied.
    if (list.textContent === messages.join("")) continue;
    list.replaceChildren(...findings.map(({ severity, message }) => element("li", severity, message)));
  }
  $("findings").classList.toggle("stale", isStale);
  $("warnings").hidden = told.size + further.length === 0;
  const warnings = [...scene.findings, ...further].filter((one) => one.severity === "warning").length;
  $("warning-count").textContent = warnings ? `${warnings} warning${warnings > 1 ? "s" : ""}` : "";
}
