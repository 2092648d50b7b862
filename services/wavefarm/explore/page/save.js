// The dialog that saves the layout. A file that exists is overwritten only by a button of its own.

import { $, notify } from "./elements.js";
import { ask, requestOf } from "./link.js";

export function listenToSaving({ scene, farm, answers }, improver) {
  let savedDevices = farm.design.devices;
  $("file-name").value = scene.free_name;
  $("folder").textContent = `In ${scene.folder}`;

  function note(text, canOverwrite = false) {
    $("save-note").textContent = text;
    $("save-overwrite").hidden = !canOverwrite;
  }

  function cautions() {
    const breaksARule = answers.get("rules").value?.length || answers.get("figures").value?.shortfall;
    return [
      breaksARule && "This layout breaks a rule.",
      farm.design.turn && "The turn of the waves is not saved: other commands use the case’s own.",
    ].filter(Boolean).join(" ");
  }

  function save(overwrite) {
    const { design } = farm;
    const name = $("file-name").value.trim().replace(/^[^.]+$/, "$&.csv");
    ask("save", { ...requestOf(design), name, overwrite }, ({ error, exists, saved, free_name }) => {
      if (error) return note(error);
      if (exists) return note(`${exists} exists. Choose another name, or overwrite it.`, true);
      savedDevices = design.devices;
      $("file-name").value = free_name;
      $("saving").close();
      notify(`Saved ${saved}`);
    });
  }

  $("save").addEventListener("click", () => {
    if (improver.run) improver.stop();
    note(cautions());
    $("saving").showModal();
    $("file-name").select();
  });
  $("file-name").addEventListener("input", () => note(cautions()));
  $("file-name").addEventListener("keydown", (event) => event.key === "Enter" && save(false));
  $("save-confirm").addEventListener("click", () => save(false));
  $("save-overwrite").addEventListener("click", () => save(true));
  $("save-cancel").addEventListener("click", () => $("saving").close());
  window.addEventListener("beforeunload", (event) => {
    if (farm.design.devices !== savedDevices) event.preventDefault();
  });
}
