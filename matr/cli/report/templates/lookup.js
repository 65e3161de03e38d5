"use strict";
const MOST_SHOWN = 10;
const source = document.getElementById("entries");
const query = document.getElementById("query");
const found = document.getElementById("found");
let entries; // each is [name, confidence in hundredths, cluster, its cluster at each other level]
let keys;

// Case and accents do not count.
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// Whole names come first, then those that start with the text, then the rest.
function search(text) {
  const wanted = plain(text);
  const ranks = [[], [], [], []];
  keys.forEach((key, at) => {
    const place = key.indexOf(wanted);
    if (place < 0) return;
    if (entries[at][0] === text) ranks[0].push(entries[at]);
    else if (key === wanted || key.endsWith(`(${wanted})`)) ranks[1].push(entries[at]);
    else ranks[place === 0 ? 2 : 3].push(entries[at]);
  });
  return ranks.flat();
}

function describe(count) {
  const rest = entries.length < Number(source.dataset.total) ? " Not all are on this page: see levels.csv." : "";
  if (count === 0) return "No match." + rest;
  const shown = count > MOST_SHOWN ? `; the first ${MOST_SHOWN} are shown` : "";
  return `${count.toLocaleString("en")} ${count === 1 ? "match" : "matches"}${shown}.${rest}`;
}

query.addEventListener("input", () => {
  entries ??= JSON.parse(source.textContent);
  keys ??= entries.map((entry) => plain(entry[0]));
  const text = query.value.trim();
  const matches = text ? search(text) : [];
  const body = found.tBodies[0];
  body.replaceChildren();
  for (const [name, confidence, ...clusters] of matches.slice(0, MOST_SHOWN)) {
    const [cluster, ...levels] = clusters.map((number) => (number < 0 ? "none" : number));
    const row = body.insertRow();
    row.insertCell().textContent = name;
    for (const value of [cluster, (confidence / 100).toFixed(2), ...levels]) {
      Object.assign(row.insertCell(), { textContent: value, className: "number" });
    }
  }
  found.hidden = matches.length === 0;
  document.getElementById("status").textContent = text ? describe(matches.length) : "";
});
document.getElementById("lookup").hidden = false;
