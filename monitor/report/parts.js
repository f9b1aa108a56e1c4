"use strict";
// What every report is made of. Children are appended as nodes or as text, never parsed as HTML.

const data = JSON.parse(document.getElementById("data").textContent);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value != null) element.setAttribute(name, value);
  }
  for (const child of children.flat(2)) if (child != null && child !== false) element.append(child);
  return element;
}

const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const card = (title, ...children) => el("section", { class: "card" }, el("h2", {}, title), ...children);
const soft = (text) => el("p", { class: "soft" }, text);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

function duration(seconds) {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function tile(label, value, note) {
  return el("div", { class: "tile" }, el("span", { class: "soft" }, label), el("b", {}, value), el("small", {}, note));
}

// Each row is {label, size, note, text, tone, click}; all but the first two may be left out.
function bars(rows) {
  const most = rows.reduce((largest, row) => Math.max(largest, row.size), 1e-9);
  return el("div", { class: "bars" }, rows.map((row) =>
    el(row.click ? "button" : "div", { class: row.tone, click: row.click },
      el("span", { class: "label" }, row.label, row.note && el("small", { class: "soft" }, row.note)),
      el("span", { class: "track" }, el("i", { style: `width: ${(100 * row.size) / most}%` })),
      el("span", { class: "value" }, row.text ?? row.size))));
}

function table(headings, rows) {
  const line = (tag, cells) => el("tr", {}, cells.map((cell) => el(tag, {}, cell)));
  return el("div", { class: "wide" }, el("table", {}, headings && line("th", headings), rows.map((cells) => line("td", cells))));
}
