// The farm's figures, and how far they can be trusted just now.

import { $, element } from "./elements.js";

const PREFIXES = [[1e12, "T"], [1e9, "G"], [1e6, "M"], [1e3, "k"], [1, ""]];

export const significant = (value, digits) =>
  value.toLocaleString("en", { minimumSignificantDigits: digits, maximumSignificantDigits: digits }).replace("-", "−");

/** The number and its unit, such as ["2.252", "MW"]. */
export function prefixed(value, unit, digits) {
  const [size, prefix] = PREFIXES.find(([least]) => Math.abs(value) >= least) ?? PREFIXES.at(-1);
  return [significant(value / size, digits), prefix + unit];
}

export const qText = (q, grade) => q.toFixed(grade === "rough" ? 2 : 3);

/** Each figure's key, label, number with unit, and whether more of it is better. */
function cardsOf({ grade }, currency) {
  const digits = grade === "rough" ? 3 : 4;
  const q = (value) => [qText(value, grade), ""];
  const energy = (value) => prefixed(value, "Wh", digits);
  return [
    ["mean_power_w", "Mean power", (value) => prefixed(value, "W", digits), true],
    ["q_factor", "q-factor", q, true],
    ["lcoe_per_kwh", "Cost of energy", (value) => [significant(value, digits), `${currency}/kWh`], false],
    ["npv", "NPV", (value) => [significant(value / 1e6, 3), `million ${currency}`], true],
    ["annual_energy_wh", "Gross energy", energy, true],
    ["array_cable_m", "Array cables", (value) => prefixed(value, "m", 3), false],
    ["expected_q_factor", "Expected q", q, true],
    ["p90_annual_energy_wh", "P90 energy", energy, true],
  ];
}

export function showReadout({ scene, farm, answers }) {
  const { value: figures, isStale } = answers.get("figures");
  const error = answers.get("error");
  const grade = !error.isStale ? "failed" : isStale ? "waiting" : figures.grade;
  $("grade").className = grade;
  $("grade").textContent = grade === "failed" ? error.value : gradeText(grade, figures);
  $("figures").classList.toggle("stale", isStale);
  const before = figures && answers.before(figures.grade);
  const cards = figures ? cardsOf(figures, scene.currency).filter(([key]) => key in figures) : [];
  if (cards.length) $("figures").replaceChildren(...cards.map((card) => cardOf(card, figures, before)));
  // Empty cards keep their room, so that the panel does not jump.
  else for (const shown of $("figures").querySelectorAll("dd, dt span")) shown.textContent = shown.matches("dd") ? "–" : "";
  const count = farm.design.devices.length;
  $("compared").textContent =
    `${count} device${count > 1 ? "s" : ""}.` + (before ? " Changes are those of the last edit." : "");
}

function gradeText(grade, figures) {
  if (grade === "waiting") return figures ? "Updating for this layout…" : "Scoring…";
  const percent = (share) => `${Number((100 * share).toPrecision(2))} %`;
  if (grade === "rough") return `Rough: power within ${percent(figures.accuracy)} of final…`;
  if (grade === "working") return `Nearly: power within ${percent(figures.accuracy)} of final…`;
  return figures.total_error ? `Final. Power ± ${percent(figures.total_error)}, with the mesh’s error.` : "Final.";
}

function cardOf([key, label, written, isMoreBetter], figures, before) {
  const [number, unit] = written(figures[key]);
  // Until the figures are final, costs take the cables as straight.
  const isEstimate = figures.grade !== "final" && figures.hub_m && /lcoe|npv|cable/.test(key);
  const mark = figures.grade === "rough" || isEstimate ? "≈" : "";
  const shown = element("dd", "", `${mark}${number} `, element("small", "", unit));
  shown.id = key;
  shown.dataset.value = figures[key];
  return element("div", "", element("dt", "", label, changeOf(figures[key], before?.[key], isMoreBetter)), shown);
}

function changeOf(now, before, isMoreBetter) {
  const percent = (100 * (now - before)) / Math.abs(before);
  if (!Number.isFinite(percent) || Math.abs(percent) < 0.005) return "";
  const size = Math.abs(percent).toFixed(Math.abs(percent) < 1 ? 2 : 1);
  return element("span", percent > 0 === isMoreBetter ? "better" : "worse", `${percent > 0 ? "+" : "−"}${size}%`);
}
