// Every colour of the timeline, under its name in the legend. A lane can use no other.
const tints = {
  violation: "#e5383b", "waived or a warning": "#ffd2b8",
  "ended well": "#2f62b8", "did not end well": "#d99a00",
  arbitration: "#c0adf7", selection: "#ff9ccf", reselection: "#b5359b", command: "#f7ea5e",
  "data in": "#6dbcf7", "data out": "#45dcc8", status: "#6fce52", "message in": "#ff8a47",
  "message out": "#9c6b45", reset: "#8f1230", reserved: "#72801c", waiting: "#c9cdd3",
  seek: "#7a45e0", turning: "#17866b", "not at speed": "#666c75",
  "sector read": "#6dbcf7", "sector written": "#6fce52", "sector not good": "#d99a00",
};

function inkOn(tint) {
  const [red, green, blue] = [1, 3, 5].map(at => parseInt(tints[tint].slice(at, at + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue > 135 ? "#14171b" : "#ffffff";
}

function legendOf(lanes) {
  const entry = (swatch, name) => html("span", {}, html("i", swatch), name);
  const used = new Set(lanes.flatMap(lane => [...lane.tints]));
  return html("p", {class: "legend faint"},
    Object.keys(tints).filter(name => used.has(name)).map(name => entry({style: `background: ${tints[name]}`}, name)),
    lanes.some(lane => lane.hasLine) && entry({class: "line"}, "cylinder, or angle from index"),
    entry({class: "mark"}, "marked by a link"));
}
