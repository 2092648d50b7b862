// Making and finding elements. Text is only ever set as text, so no name in a case becomes markup.

export const $ = (id) => document.getElementById(id);

/** Each child is an element, or a string that becomes a text node. */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

let noticeTimer;

/** Say something over the map, for long enough to read it, or with `stays` until the next notice. */
export function notify(text, stays = false) {
  $("notice").textContent = text;
  clearTimeout(noticeTimer);
  if (!stays) noticeTimer = setTimeout(() => notify("", true), 4000 + 50 * text.length);
}
