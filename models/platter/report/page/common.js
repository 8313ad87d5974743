// The page's data, and what its sections share. Every time is in ns.
const {report, facts, timeline} = JSON.parse(document.getElementById("data").textContent);
const {words} = timeline;
const rules = report.rules.map((rule, i) => ({...rule, ...facts.rules[i]}));
const isDriveCable = facts.is_capture && !rules.some(rule => rule.rule.startsWith("scsi."));

// A string among the children becomes text, and never markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(child => child !== null && child !== false));
  return node;
}
const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const remark = text => html("p", {class: "faint"}, text);
const button = (label, click) => html("button", {click}, label);
const checkbox = (label, change) =>
  html("label", {}, html("input", {type: "checkbox", change: e => change(e.target.checked)}), " ", label);

const {format: count} = new Intl.NumberFormat("en-US");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const spaced = hex => hex.replace(/(..)(?=.)/g, "$1 ");
const instant = ns => `${(ns / 1e6).toFixed(6)} ms`;
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

const unitOf = ns =>
  [[1e9, "s"], [1e6, "ms"], [1e3, "µs"]].find(([size]) => Math.abs(ns) >= size) ?? [1, "ns"];
function lengthText(ns) {
  const [size, name] = unitOf(ns);
  return `${Number((ns / size).toFixed(3))} ${name}`;
}

// About `most` round times between two, each with its label.
function ticks(from, to, most) {
  const rough = (to - from) / most;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find(factor => factor * decade >= rough);
  const [size, name] = unitOf(Math.max(Math.abs(from), Math.abs(to)));
  const digits = Math.max(0, Math.ceil(Math.log10(size / step) - 1e-9));
  const found = [];
  for (let n = Math.ceil(from / step); n * step <= to && found.length <= most; ++n) {
    found.push([n * step, `${(n * step / size).toFixed(digits)} ${name}`]);
  }
  return found;
}

// The last place below `length` whose key is at most `value`, or -1.
function lastAtMost(length, key, value) {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (key(middle) <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

// One list of the timeline. Each row is its start since the last row's, its length, and `columns`.
class Rows {
  constructor({cells, count: offered}, columns) {
    this.cells = cells;
    this.columns = columns;
    this.width = columns.length + 2;
    this.length = cells.length / this.width;
    this.offered = offered;
    this.starts = new Float64Array(this.length);
    for (let i = 0, time = 0; i < this.length; ++i) this.starts[i] = time += cells[i * this.width];
  }
  end(i) { return this.starts[i] + (this.cells[i * this.width + 1] ?? 0); }
  cell(i, column) { return this.cells[i * this.width + 2 + column]; }
  row(i) {
    const row = {index: i, start: this.starts[i], length: this.cells[i * this.width + 1]};
    this.columns.forEach((name, column) => {
      const isWord = name.startsWith("$");
      row[isWord ? name.slice(1) : name] = isWord ? words[this.cell(i, column)] : this.cell(i, column);
    });
    return row;
  }
  at(time) { return lastAtMost(this.length, i => this.starts[i], time); }
}

const phases = new Rows(timeline.phases, ["$name", "$text", "lead", "tail"]);
const commandRows = new Rows(timeline.commands, ["step", "host", "target", "cdb", "$name", "lba",
  "$fields", "$answer", "$status", "bytes", "data", "$messages", "$ending", "lun", "tag", "phases"]);
const commands = Array.from(commandRows.starts, (_, i) => commandRows.row(i));
const drives = timeline.drives.map(drive => ({
  name: drive.name,
  seeks: new Rows(drive.seeks, ["from", "to"]),
  rotations: new Rows(drive.rotations, ["index", "period"]),
  indexes: new Rows(drive.indexes, []),
  sectors: new Rows(drive.sectors, ["cylinder", "head", "sector", "written", "state"]),
}));

// A phase, less the long waits before its first handshake and after its last, and those waits.
const waiting = "waiting";
function partsOfPhase(i) {
  const {name, text, start, length, lead, tail} = phases.row(i);
  const wait = (from, time, side) =>
    ({name: waiting, text: `the target holds the bus ${side} ${name}`, start: from, length: time});
  return [
    lead > 0 && wait(start, lead, "before"),
    {name, text, start: start + lead, length: length - lead - tail},
    tail > 0 && wait(start + length - tail, tail, "after"),
  ].filter(Boolean);
}
const partText = part => part.text ? `${part.name}: ${part.text}` : part.name;

const addressOf = command => [`${command.host ?? "?"} to ${command.target ?? "?"},`,
  `LUN ${command.lun ?? "?"}${command.tag === null ? "" : ","}`, ...command.tag === null ? [] : [`tag ${command.tag}`]];
const wentWell = command =>
  /GOOD|INTERMEDIATE/.test(command.status) && /bus_free|linked/.test(command.ending);
const operands = command =>
  [command.lba === null ? "" : `LBA ${command.lba}`, command.fields].filter(Boolean).join(", ");
const inMicro = text => text.replace(/\bus\b/g, "µs");
const ruleOf = id => rules.find(rule => rule.rule === id);
function stateOf(rule) {
  if (rule.violations === 0) return rule.checks > 0 ? "passed" : "unchecked";
  return rule.waived ? "waived" : rule.severity === "warning" ? "warning" : "failed";
}

// A stretch of time within `bounds`, which the wheel and the keys zoom and a drag moves.
class Viewport {
  constructor(bounds, redraw) {
    this.bounds = bounds;
    this.redraw = redraw;
    [this.from, this.to] = bounds;
  }
  show(from, to) {
    const [first, last] = this.bounds;
    const span = clamp(to - from, 10, last - first);
    this.from = clamp(from, first, last - span);
    this.to = this.from + span;
    this.redraw();
  }
  zoom(factor, share = 0.5) {
    const pivot = this.from + share * (this.to - this.from);
    const span = Math.max((this.to - this.from) * factor, 10);
    this.show(pivot - share * span, pivot + (1 - share) * span);
  }
  move(share) {
    const shift = share * (this.to - this.from);
    this.show(this.from + shift, this.to + shift);
  }
  // `shareOf` gives a pointer's place in the plot, from 0 to 1.
  attach(node, shareOf) {
    let last = null;
    fill(node, {
      tabindex: 0,
      pointerdown: event => {
        last = shareOf(event);
        node.setPointerCapture(event.pointerId);
      },
      pointermove: event => {
        if (last === null) return;
        this.move(last - shareOf(event));
        last = shareOf(event);
      },
      lostpointercapture: () => { last = null; },
      keydown: event => ({
        "+": () => this.zoom(0.5), "=": () => this.zoom(0.5), "-": () => this.zoom(2),
        ArrowLeft: () => this.move(-0.2), ArrowRight: () => this.move(0.2),
      })[event.key]?.(),
      // The wheel scrolls the page until the picture has been clicked.
      wheel: event => {
        if (!event.ctrlKey && document.activeElement !== node) return;
        event.preventDefault();
        this.zoom(1.4 ** Math.sign(event.deltaY), shareOf(event));
      },
    }, []);
  }
  buttons() {
    return [button("Zoom in", () => this.zoom(1 / 3)), button("Zoom out", () => this.zoom(3))];
  }
}
