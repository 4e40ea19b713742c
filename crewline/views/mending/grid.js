// The file's own grid. A user's text is only ever set as text or as a value, never as markup.

/**
 * @typedef {{position: number, role: string, title: string}} Column
 * @typedef {object} Row
 * @property {number} number
 * @property {string} kind
 * @property {boolean} isSkipped
 * @property {string[]} cells
 * @property {Record<string, string>} faults By column; "None" for the whole row.
 * @property {number[]} mended
 * @typedef {{title: string, summary: string, bars: [string, string, number, number][]}} Preview
 * @typedef {{roles: string[][], columns: Column[], rows: Row[], hiddenRows: number, preview?: Preview}} Data
 * @typedef {(change: object) => void} Send
 */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {object} [properties] @param {Node[]} children
 */
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} label @param {string[][]} options @param {string} value @param {(value: string) => void} chosen */
function menu(label, options, value, chosen) {
  const select = make("select", { ariaLabel: label });
  select.append(...options.map(([each, text]) => make("option", { value: each, textContent: text })));
  select.value = value;
  select.onchange = () => chosen(select.value);
  return select;
}

/** @param {Data} data @param {Send} send */
function roleRow(data, send) {
  const cells = data.columns.map((column) => {
    /** @param {string} role */
    const chosen = (role) => send({ column: column.position, role });
    const select = menu(`Role of ${column.title}`, data.roles, column.role, chosen);
    const title = make("small", { textContent: column.title });
    return make("th", { className: column.role === "ignore" ? "unused" : "used" }, select, title);
  });
  return make("tr", {}, make("th", { className: "number" }), ...cells);
}

/** @param {Row} row @param {Column} column @param {string} text @param {Send} send */
function cellOf(row, column, text, send) {
  const fault = row.faults[column.position];
  const input = make("input", { value: text, ariaLabel: `Row ${row.number}, ${column.title}` });
  input.title = fault ?? text;
  input.ariaInvalid = String(Boolean(fault));
  input.onchange = () => send({ row: row.number, column: column.position, text: input.value });
  const cell = make("td", {}, input);
  cell.classList.toggle("unused", column.role === "ignore");
  cell.classList.toggle("wide", column.role === "name");
  cell.classList.toggle("fault", Boolean(fault));
  cell.classList.toggle("mended", row.mended.includes(column.position));
  return cell;
}

/** @param {Row} row @param {Data} data @param {Send} send */
function rowOf(row, data, send) {
  const uses = [
    ["", String(row.number)],
    row.isSkipped ? ["read", "Read this row again"] : ["skip", "Leave this row out"],
    ["header", row.kind === "header" ? "This is no header" : "This row is the header"],
  ];
  const select = menu(`Row ${row.number}`, uses, "", (use) => send({ row: row.number, use }));
  const number = make("th", { className: "number", title: row.faults.None ?? "" }, select);
  number.classList.toggle("fault", Object.keys(row.faults).length > 0);
  const cells = data.columns.map((column, at) => cellOf(row, column, row.cells[at], send));
  return make("tr", { className: row.kind }, number, ...cells);
}

/** @param {Preview} [preview] */
function previewOf(preview) {
  if (!preview) {
    return make(
      "aside",
      {},
      make("p", { textContent: "A preview appears here once the table can be read." }),
    );
  }
  const bars = preview.bars.map(([name, length, start, share]) => {
    const bar = make("i");
    Object.assign(bar.style, { left: `${100 * start}%`, width: `${100 * share}%` });
    const label = make("span", { textContent: name, title: name });
    return make("li", {}, label, make("small", { textContent: length }), make("b", {}, bar));
  });
  const title = make("p", { textContent: `${preview.title}${preview.summary}. With resources ignored:` });
  return make("aside", {}, title, make("ol", {}, ...bars));
}

/** @param {{data: Data, parentElement: ShadowRoot, setTriggerValue: (name: string, value: object) => void}} component */
export default function ({ data, parentElement, setTriggerValue }) {
  /** @type {HTMLElement & {drawn?: string} | null} */
  const old = parentElement.querySelector(".mending");
  const drawn = JSON.stringify(data);
  // Any click on the page sends the data again, and drawing anew would take the cell being typed in.
  if (old?.drawn === drawn) return;

  /** @type {Send} */
  const send = (change) => setTriggerValue("change", change);
  const body = make("tbody", {}, ...data.rows.map((row) => rowOf(row, data, send)));
  const sheet = make(
    "div",
    { className: "sheet" },
    make("table", {}, make("thead", {}, roleRow(data, send)), body),
  );
  if (data.hiddenRows)
    sheet.append(make("p", { textContent: `${data.hiddenRows} more rows are not shown.` }));
  const { scrollLeft, scrollTop } = old?.firstElementChild ?? {};
  old?.remove();
  parentElement.append(make("div", { className: "mending", drawn }, sheet, previewOf(data.preview)));

  /** @type {HTMLElement | null} */
  const fault = sheet.querySelector("td.fault");
  if (fault) {
    sheet.scrollTop = fault.offsetTop - sheet.clientHeight / 2;
    sheet.scrollLeft = fault.offsetLeft + 2 * fault.offsetWidth - sheet.clientWidth;
  } else {
    sheet.scrollTo(scrollLeft ?? 0, scrollTop ?? 0);
  }
}
