// The edges around one violation, with the measured time and its limit marked. Times in a picture
// count from the violation's.
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const [unknownLevel, unkeptLevel] = [-1, -2];

const nameOf = trace => trace.width > 1 ? `${trace.name}[${trace.width - 1}:0]` : trace.name;

// One unit is one pixel, so that the text keeps its size in a narrow window.
function sheetFor(width, labels) {
  const left = Math.ceil(7.3 * Math.max(...labels.map(label => label.length))) + 12;
  return {width, left, right: Math.max(width - 10, left + 100), top: 46, row: 26, swing: 15};
}

function drawTrace(sheet, trace, y, x, until) {
  const parts = [svg("text", {x: 0, y: y + 12}, nameOf(trace))];
  const bottom = y + sheet.swing;
  const edges = [[-Infinity, unkeptLevel], ...trace.edges];
  let path = "";
  let joined = false;
  edges.forEach(([time, value], i) => {
    const [from, to] = [x(time), x(edges[i + 1]?.[0] ?? until)];
    if (to <= sheet.left || from >= sheet.right || to < from) return;
    if (value < 0) {
      const look = value === unknownLevel ? "unknown" : "unkept";
      parts.push(svg("rect", {class: look, x: from, y, width: to - from, height: sheet.swing}));
    } else if (trace.width === 1) {
      if (value) parts.push(svg("rect", {class: "high", x: from, y, width: to - from, height: sheet.swing}));
      path += `${joined ? "L" : "M"}${from} ${value ? y : bottom}H${to}`;
    } else {
      const slant = Math.min(3, (to - from) / 2);
      const [open, close] = [from > sheet.left ? slant : 0, to < sheet.right ? slant : 0];
      for (const level of [y, bottom]) {
        const middle = (y + bottom) / 2;
        path += `M${from} ${open ? middle : level}L${from + open} ${level}H${to - close}L${to} ${close ? middle : level}`;
      }
      const text = trace.width < 8 ? `${value.toString(2).padStart(trace.width, "0")}b`
        : `${value.toString(16).toUpperCase().padStart(trace.width / 4, "0")}h`;
      if (to - from > 8 * text.length + 6) {
        parts.push(svg("text", {x: (from + to) / 2, y: y + 12, "text-anchor": "middle"}, text));
      }
    }
    joined = value >= 0;
  });
  return svg("g", {class: trace.involved ? "" : "aside"}, parts, svg("path", {class: "wave", d: path}));
}

// An end that lies outside the picture gets no upright.
function drawBracket(sheet, look, from, to, y, label) {
  const upright = at => at > sheet.left && at < sheet.right ? `M${at} ${y - 5}v10` : "";
  const fitsAfter = to + 8 * label.length < sheet.right;
  const fitsBefore = from - 8 * label.length > sheet.left;
  const place = fitsAfter ? {x: to + 6, y: y + 4} : fitsBefore
    ? {x: from - 6, y: y + 4, "text-anchor": "end"} : {x: (from + to) / 2, y: y - 3, "text-anchor": "middle"};
  return [svg("path", {class: look, d: `M${from} ${y}H${to}${upright(from)}${upright(to)}`}),
    svg("text", {class: look, ...place}, label)];
}

function drawMarks(sheet, picture, rule, x, bottom) {
  const parts = [];
  if (x(0) > sheet.left && x(0) < sheet.right) {
    parts.push(svg("line", {class: "moment", x1: x(0), x2: x(0), y1: sheet.top - 8, y2: bottom}));
  }
  if (!picture.marked) {
    return [...parts, svg("text", {class: "measured", x: Math.min(x(0), sheet.right - 50), y: 32, "text-anchor": "middle"}, "broken here")];
  }
  const [from, to] = picture.marked;
  const length = lengthText(to - from);
  parts.push(svg("rect", {class: "band", x: x(from), y: 32, width: x(to) - x(from), height: bottom - 32}),
    ...drawBracket(sheet, "measured", x(from), x(to), 32, picture.marks_cycle ? `this cycle: ${length}` : `measured ${length}`));
  if (!picture.marks_cycle) {
    const tooLong = rule.max !== null && to - from > rule.max;
    const limit = tooLong ? rule.max : rule.min;
    parts.push(...drawBracket(sheet, "limit", x(from), x(from + limit), 14,
      `${tooLong ? "at most" : "at least"} ${lengthText(limit)}`));
  }
  return parts;
}

// A pulse at the violation that would be too narrow to see gets a view of its own.
function firstView({view, traces, marked}) {
  const width = Math.min(...traces.filter(trace => trace.involved && trace.edges.some(([time]) => time === 0))
    .flatMap(trace => trace.edges.map(([time]) => Math.abs(time) || Infinity)));
  return !marked && width < (view[1] - view[0]) / 300 ? [-10 * width, 10 * width] : view;
}

const markOfViolation = found => ({start: found.time_ns, length: 0, lane: laneOfViolation(found), label: found.rule,
  view: [found.time_ns - 10e3, found.time_ns + 10e3]});

function waveformOf(picture) {
  const rule = ruleOf(picture.rule);
  const drawing = svg("svg", {role: "img", "aria-label": picture.message});
  const hasOthers = picture.traces.some(trace => !trace.involved);
  let showsAll = !picture.traces.some(trace => trace.involved);
  const origin = `0 is ${instant(picture.time)}`;
  let sheet = null;
  const view = new Viewport(picture.range, () => {
    // Until it is in the page, its width can only be guessed.
    sheet = sheetFor(drawing.clientWidth || Math.min(innerWidth - 100, 1300), [`${origin}    `, ...picture.traces.map(nameOf)]);
    const traces = picture.traces.filter(trace => trace.involved || showsAll);
    const bottom = sheet.top + traces.length * sheet.row;
    const x = time => sheet.left + clamp((time - view.from) / (view.to - view.from), 0, 1) * (sheet.right - sheet.left);
    drawing.setAttribute("height", bottom + 20);
    drawing.replaceChildren(
      ...ticks(view.from, view.to, Math.max((sheet.right - sheet.left) / 100, 2)).flatMap(([time, label]) => [
        svg("line", {class: "grid", x1: x(time), x2: x(time), y1: sheet.top - 4, y2: bottom}),
        svg("text", {class: "axis", x: Math.min(x(time), sheet.right - 24), y: bottom + 14, "text-anchor": "middle"}, label)]),
      svg("text", {class: "axis", x: 0, y: bottom + 14}, origin),
      ...traces.map((trace, row) =>
        drawTrace(sheet, trace, sheet.top + row * sheet.row, x, report.sim_time_ns - picture.time)),
      ...drawMarks(sheet, picture, rule, x, bottom));
  });
  view.attach(drawing, event =>
    (event.clientX - drawing.getBoundingClientRect().left - sheet.left) / (sheet.right - sheet.left));
  new ResizeObserver(() => drawing.clientWidth > 0 && drawing.clientWidth !== sheet.width && view.redraw()).observe(drawing);
  const reset = () => view.show(...firstView(picture));
  reset();
  const allLines = checkbox("All lines", on => {
    showsAll = on;
    view.redraw();
  });
  return [
    html("p", {}, rule.statement, " ", html("b", {}, rule.source)),
    drawing,
    html("div", {class: "tools"}, view.buttons(), button("Reset", reset),
      button("Show in the timeline", jumpTo("timeline", () =>
        showInTimeline({...markOfViolation(picture), view: picture.range.map(time => picture.time + time)}))),
      hasOthers && !showsAll && allLines),
  ];
}
