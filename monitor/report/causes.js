// "What went wrong": the cases and the setbacks, by cause.

const MOST_NAMED = 6;

function causeOf(item) {
  if (!item.file) return { label: `${item.name}: ${item.reason}`, tone: "warn", name: `at ${duration(item.t)}` };
  const { word, tone } = verdict(item), object = item.object?.name;
  const label = word[0].toUpperCase() + word.slice(1) + (item.reason ? `: ${item.reason}` : "");
  return { label, tone, name: caseName(item).toLowerCase() + (object ? ` (${object})` : "") };
}

function causes(now, choose) {
  const groups = new Map();
  for (const item of [...data.cases.filter(troubled), ...data.setbacks]) {
    const cause = causeOf(item).label.replace(/-?\d+(\.\d+)?/g, "#");
    if (!groups.has(cause)) groups.set(cause, []);
    groups.get(cause).push(item);
  }
  const rows = [...groups.values()].sort((a, b) => b.length - a.length).map((items) => ({
    ...causeOf(items.at(-1)), size: items.length,
    note: items.slice(0, MOST_NAMED).map((item) => causeOf(item).name).join(", ") + (items.length > MOST_NAMED ? ", …" : ""),
    click: () => choose(items.find((item) => item.t > now()) ?? items[0], true),
  }));
  return rows.length > 0 && card("What went wrong", bars(rows), soft("Choose a cause to go to its next case."));
}
