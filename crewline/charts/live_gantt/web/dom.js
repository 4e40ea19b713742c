/**
 * Children that are strings become text nodes, so users' text is never read as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes Without their prefix, "cg-".
 * @param {Record<string, unknown>} [properties] Names with a dash, and `role`, are attributes.
 * @param {(Node | string | false | null | undefined)[]} children
 */
export function el(tag, classes, properties = {}, ...children) {
  const element = document.createElement(tag);
  element.className = classes.replace(/\S+/g, "cg-$&");
  for (const [name, value] of Object.entries(properties)) {
    if (value === undefined) continue;
    if (name.includes("-") || name === "role") element.setAttribute(name, String(value));
    else Object.assign(element, { [name]: value });
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @param {string} text @param {string} label @param {() => void} onclick */
export function button(text, label, onclick) {
  return el("button", "button", { type: "button", title: label, "aria-label": label, onclick }, text);
}

/**
 * @template {HTMLElement} Element
 * @param {Element} element
 * @param {Record<string, number>} pixels
 */
export function place(element, pixels) {
  for (const [name, value] of Object.entries(pixels)) element.style.setProperty(name, `${value}px`);
  return element;
}

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @param {string} font */
export function measureIn(font) {
  ruler.font = font;
}

/** @param {string} text */
export function textWidth(text) {
  return ruler.measureText(text).width;
}

const LEAST_DRAG = 4;

/**
 * Follows a pressed pointer. A press that hardly moves is a click, and Escape gives the drag up.
 * @param {PointerEvent} press
 * @param {{
 *   move: (dx: number, dy: number, event: PointerEvent) => void,
 *   drop?: () => void, click?: () => void, end?: () => void,
 * }} handlers
 */
export function drag(press, { move, drop, click, end }) {
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  let hasMoved = false;
  /** @param {() => void} [then] */
  const finish = (then) => {
    listening.abort();
    then?.();
    end?.();
  };
  press.preventDefault();
  addEventListener(
    "pointermove",
    (event) => {
      const [dx, dy] = [event.clientX - press.clientX, event.clientY - press.clientY];
      hasMoved ||= Math.hypot(dx, dy) >= LEAST_DRAG;
      if (hasMoved) move(dx, dy, event);
    },
    options,
  );
  addEventListener("pointerup", () => finish(hasMoved ? drop : click), options);
  addEventListener("pointercancel", () => finish(), options);
  addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      finish();
    },
    options,
  );
}
