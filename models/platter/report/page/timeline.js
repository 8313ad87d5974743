// One frame of the timeline's canvas, as the lanes see it.
class Plot {
  constructor(pen, view, left, right, ink) {
    Object.assign(this, {pen, left, right, ink, from: view.from, to: view.to});
    this.scale = (right - left) / (view.to - view.from);
  }
  x(time) { return this.left + (time - this.from) * this.scale; }
  time(x) { return this.from + (x - this.left) / this.scale; }

  bar(from, to, y, height, tint, label, least = 1) {
    if (!tint || to < this.left) return;
    // A mark at the very end keeps its width.
    const x = Math.min(Math.max(from, this.left), this.right - least - 1);
    const width = Math.min(to, this.right) - x;
    this.pen.fillStyle = tints[tint];
    this.pen.fillRect(x, y + 1, Math.max(width > 4 ? width - 1 : width, least), height - 2);
    const letters = Math.floor((width - 6) / 7.3);
    if (letters >= 3) {
      const text = label();
      this.pen.fillStyle = inkOn(tint);
      this.pen.fillText(text.length > letters ? `${text.slice(0, letters - 1)}…` : text, x + 3, y + height / 2);
    }
  }

  // A band down the whole plot, and a frame around the item in its lane.
  mark({start, length}, lane, height, colour) {
    const [from, to] = [start, start + length].map(time => clamp(this.x(time), this.left - 9, this.right + 9));
    const {pen} = this;
    pen.save();
    Object.assign(pen, {fillStyle: colour, strokeStyle: this.ink, lineWidth: 2, globalAlpha: 0.14});
    pen.fillRect(from - 3, 0, to - from + 6, height);
    pen.globalAlpha = 1;
    if (lane) pen.strokeRect(from - 2, lane.y - 1, Math.max(to - from, 3) + 4, lane.height + 2);
    pen.restore();
  }

  // A canvas loses precision far outside itself, so each stretch is cut to the plot.
  line(points) {
    this.pen.strokeStyle = this.ink;
    this.pen.beginPath();
    for (let i = 1; i < points.length; ++i) {
      const [[x0, y0], [x1, y1]] = [points[i - 1], points[i]];
      if (x1 < this.left || x0 > this.right) continue;
      const cut = (x, y) => {
        const inside = clamp(x, this.left, this.right);
        return [inside, inside === x ? y : y0 + (y1 - y0) * (inside - x0) / (x1 - x0)];
      };
      this.pen.moveTo(...cut(x0, y0));
      this.pen.lineTo(...cut(x1, y1));
    }
    this.pen.stroke();
  }
}

// Returns a function that marks an item, brings it into view and returns the node to focus. An item
// has a start, a length, its lane's key, a label, and perhaps the `view` to show it in.
function showTimeline(section) {
  const lanes = allLanes();
  if (lanes.length === 0) {
    section.append(remark("Nothing was seen that has a place in time."));
    return () => fill(section, {tabindex: -1}, []);
  }
  const [left, axisHeight, gap] = [196, 24, 5];
  let height = axisHeight;
  for (const lane of lanes) {
    lane.y = height += lane.label ? gap : 0;
    height += lane.height;
  }
  height += gap;

  const canvas = html("canvas", {style: `height: ${height + 2}px`, role: "img", "aria-label": "Timeline"});
  const tip = html("div", {id: "tip", hidden: ""});
  const range = html("span", {id: "range"});
  const caption = html("p", {id: "marked", role: "status"});
  let marked = null;
  const view = new Viewport([facts.start, Math.max(report.sim_time_ns, facts.start + 10)], draw);

  function draw() {
    const width = canvas.clientWidth;
    const colour = name => getComputedStyle(canvas).getPropertyValue(name);
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px ui-monospace, monospace";
    pen.textBaseline = "middle";
    const plot = new Plot(pen, view, left, Math.max(width, left + 1), colour("--ink"));
    for (const [time, label] of ticks(view.from, view.to, Math.max((width - left) / 130, 1))) {
      pen.fillStyle = colour("--line");
      pen.fillRect(plot.x(time), 0, 1, height);
      pen.fillStyle = colour("--faint");
      if (plot.x(time) + 4 + pen.measureText(label).width < width) pen.fillText(label, plot.x(time) + 4, axisHeight / 2);
    }
    for (const lane of lanes) lane.draw(plot, lane.y);
    if (marked) plot.mark(marked, lanes.find(lane => lane.key === marked.lane), height, colour("--accent"));
    pen.fillStyle = colour("--panel");
    pen.fillRect(0, 0, left, height);
    pen.fillStyle = colour("--ink");
    for (const lane of lanes) {
      lane.label.split("\n").forEach((text, row, all) =>
        pen.fillText(text, 6, lane.y + lane.height * (row + 0.5) / all.length, left - 10));
    }
    range.textContent = `${lengthText(view.to - view.from)} from ${instant(view.from)}`;
  }

  const shareOf = event =>
    (event.clientX - canvas.getBoundingClientRect().left - left) / (canvas.clientWidth - left);
  view.attach(canvas, shareOf);
  fill(canvas, {
    pointerleave: () => { tip.hidden = true; },
    pointermove: event => {
      const span = view.to - view.from;
      const y = event.clientY - canvas.getBoundingClientRect().top;
      const lane = shareOf(event) >= 0 && lanes.find(each => y >= each.y && y < each.y + each.height);
      const text = lane && lane.describe(view.from + shareOf(event) * span, 3 * span / canvas.clientWidth);
      tip.hidden = !text;
      tip.textContent = text || "";
      tip.style.left = `${Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 24)}px`;
      tip.style.top = `${event.clientY + 16}px`;
    },
  }, []);

  section.append(
    html("div", {class: "tools"}, view.buttons(), button("All", () => view.show(...view.bounds)), range,
      html("span", {class: "faint"}, "Click the picture, then scroll to zoom and drag to move.")),
    canvas, caption, legendOf(lanes), tip);
  addEventListener("resize", draw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
  draw();

  const show = (item, from, to) => {
    marked = item;
    caption.replaceChildren(...item ? ["Marked: ", html("b", {}, item.label), ` at ${instant(item.start)} `,
      button("Back", () => history.back())] : []);
    view.show(from, to);
  };
  keepers.push(() => show.bind(null, marked, view.from, view.to));
  return item => {
    const margin = Math.max(item.length / 10, 50);
    show(item, ...item.view ?? [item.start - margin, item.start + item.length + margin]);
    section.scrollIntoView();
    return canvas;
  };
}

// A table's link to the item that `markOf` gives.
const timeLink = (time, markOf) => piece("a", {href: "#timeline", title: "Show in the timeline",
  click: jumpTo("timeline", () => showInTimeline(markOf()))}, instant(time));
