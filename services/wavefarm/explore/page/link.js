// Questions to the server. An answer arrives in parts, each a line of JSON.

const NO_ANSWER = { error: "There is no answer. Is wavefarm explore still running?" };
const PATIENCE_MS = 1500; // for the first part of an answer that is out of date. Set by judgement

/** Calls `onPart` with each part. A failure arrives as a part that has an `error`. */
export async function ask(route, request, onPart, signal) {
  for await (const part of parts(route, request, signal)) {
    if (!signal?.aborted) onPart(part);
  }
}

async function* parts(route, request, signal) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(route, { method: "POST", headers, body: JSON.stringify(request), signal });
    if (!response.ok) return yield { error: await response.text() };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let [unfinished, count] = ["", 0];
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (unfinished + chunk.value).split("\n");
      unfinished = lines.pop();
      count += lines.length;
      for (const line of lines) yield JSON.parse(line);
    }
    if (count === 0) yield NO_ANSWER;
  } catch {
    yield NO_ANSWER;
  }
}

/** A design, as the server takes it. */
export function requestOf({ devices, turn }) {
  const settings = (key) => devices.map((device) => device.pto[key]);
  return {
    layout: devices.map(({ x, y }) => [x, y]),
    turn_deg: turn,
    pto: devices[0].pto ? { damping: settings("damping"), stiffness: settings("stiffness") } : null,
  };
}

/**
 * Keeps one route's answer up with a changing design. It waits a little for the first part of an
 * answer, so that a steady drag still gets some, and drops the rest if there is a newer design.
 */
export class Follower {
  #wanted = null;
  #asked = null;

  constructor(route, onPart) {
    this.route = route;
    this.onPart = onPart;
  }

  /** With `firstPartOnly`, the server is spared the slower parts. */
  follow(design, firstPartOnly = false) {
    this.#wanted = { design, firstPartOnly };
    if (!this.#asked || this.#asked.mayBeDropped) this.#askNext();
  }

  #askNext() {
    this.#asked?.stop.abort();
    const asked = (this.#asked = { ...this.#wanted, stop: new AbortController() });
    this.#wanted = null;
    const giveWay = () => {
      asked.mayBeDropped = true;
      if (this.#asked === asked && this.#wanted) this.#askNext();
    };
    setTimeout(giveWay, PATIENCE_MS);
    const onPart = (part) => {
      if (asked.firstPartOnly) asked.stop.abort();
      giveWay();
      this.onPart(asked.design, part);
    };
    ask(this.route, requestOf(asked.design), onPart, asked.stop.signal);
  }
}
