"use strict";
const FIRST_SHOWN = 10;
const MORE_SHOWN = 100;
const [source, query, within, found, more] = ["entries", "query", "within", "found", "more"].map((id) =>
  document.getElementById(id),
);
let entries; // each is [name, confidence in hundredths, cluster, its cluster at each other level]
let keys;

// Case and accents do not count.
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// Whole names come first, then those that start with the text, then the rest.
function search(text, cluster) {
  entries ??= JSON.parse(source.textContent);
  keys ??= entries.map((entry) => plain(entry[0]));
  const wanted = plain(text);
  const ranks = [[], [], [], []];
  keys.forEach((key, at) => {
    const place = key.indexOf(wanted);
    if (place < 0 || (cluster !== "" && entries[at][2] !== Number(cluster))) return;
    if (entries[at][0] === text) ranks[0].push(entries[at]);
    else if (key === wanted || key.endsWith(`(${wanted})`)) ranks[1].push(entries[at]);
    else ranks[place === 0 ? 2 : 3].push(entries[at]);
  });
  const matches = ranks.flat();
  return text ? matches : matches.sort((a, b) => b[1] - a[1]);
}

function describe(count) {
  const rest = entries.length < Number(source.dataset.total) ? " Not all are on this page: see levels.csv." : "";
  if (count === 0) return "No match." + rest;
  return `${count.toLocaleString("en")} ${count === 1 ? "match" : "matches"}.${rest}`;
}

function show(most) {
  const text = query.value.trim();
  const isAsked = text !== "" || within.value !== "";
  const matches = isAsked ? search(text, within.value) : [];
  const body = found.tBodies[0];
  body.replaceChildren();
  for (const [name, confidence, ...clusters] of matches.slice(0, most)) {
    const [cluster, ...levels] = clusters.map((number) => (number < 0 ? "none" : number));
    const row = body.insertRow();
    row.insertCell().textContent = name;
    for (const value of [cluster, (confidence / 100).toFixed(2), ...levels]) {
      Object.assign(row.insertCell(), { textContent: value, className: "number" });
    }
  }
  found.hidden = matches.length === 0;
  more.hidden = matches.length <= most;
  document.getElementById("status").textContent = isAsked ? describe(matches.length) : "";
}

for (const box of [query, within]) box.addEventListener("input", () => show(FIRST_SHOWN));
more.addEventListener("click", () => show(found.tBodies[0].rows.length + MORE_SHOWN));
for (const link of document.querySelectorAll("a.members")) {
  link.hidden = false;
  link.addEventListener("click", () => {
    [query.value, within.value] = ["", link.dataset.cluster];
    show(MORE_SHOWN);
  });
}
document.getElementById("lookup").hidden = false;
