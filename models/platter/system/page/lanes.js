// The lanes of the timeline. Each has a label, a height, draw(plot, y) and, for the pointer,
// describe(time, slack). A lane's drawing takes time by the pixel, or one quick pass over its rows.
const tints = {
  ARBITRATION: "#b79ce8", SELECTION: "#e8a1d0", RESELECTION: "#e8a1d0", COMMAND: "#f2c35b",
  "DATA IN": "#7db8f2", "DATA OUT": "#5fcfc4", STATUS: "#92d17c", "MESSAGE IN": "#f5a673",
  "MESSAGE OUT": "#d9b99b", RESET: "#f07878", RESERVED: "#f07878",
};
const [plain, amber, red] = ["#a9c4e4", "#f0b429", "#e5484d"];

// Bars in order of their starts. `bars` has length, start(i), end(i), tint(i), label(i) and text(i).
function barLane(label, height, bars) {
  const at = time => lastAtMost(bars.length, bars.start, time);
  return {
    label, height,
    draw(plot, y) {
      for (let i = Math.max(at(plot.from), 0); i < bars.length && bars.start(i) <= plot.to;) {
        const x = plot.x(bars.start(i));
        plot.bar(x, plot.x(bars.end(i)), y, height, bars.tint(i), () => bars.label(i), bars.least);
        i = Math.max(i + 1, at(plot.time(Math.floor(x) + 1)));
      }
    },
    describe(time, slack) {
      const i = [at(time), at(time + slack)].find(i => i >= 0 && bars.end(i) >= time - slack);
      return i === undefined ? null : bars.text(i);
    },
  };
}

function rowLane(label, rows, tint, labelOf, least) {
  return barLane(label, 22, {
    length: rows.length, least, start: i => rows.starts[i], end: i => rows.end(i), tint,
    label: i => labelOf(rows.row(i)),
    text(i) {
      const row = rows.row(i);
      return `${labelOf(row)}\n${instant(row.start)}${row.length ? `, for ${lengthText(row.length)}` : ""}`;
    },
  });
}

function markLane(label, marks, tint, text) {
  const time = i => marks[i].time;
  return barLane(label, 14, {length: marks.length, least: 3, start: time, end: time,
    tint: () => tint, label: () => "", text: i => text(marks[i])});
}

const commandText = command =>
  `${command.name} ${operands(command)}\n${command.host ?? "?"} to ${command.target ?? "?"}, ` +
  `${command.status || command.ending}\n${instant(command.start)}, for ${lengthText(command.length)}`;

// Commands that overlap go on further lanes, and past the last they share the one that frees first.
function commandLanes() {
  const mostLanes = 16;
  const lanes = [];
  const ends = [];
  for (const command of [...commands].sort((a, b) => a.start - b.start)) {
    let lane = ends.findIndex(end => end <= command.start);
    if (lane < 0) lane = lanes.length < mostLanes ? lanes.push([]) - 1 : ends.indexOf(Math.min(...ends));
    lanes[lane].push(command);
    ends[lane] = command.start + command.length;
  }
  return lanes.map((list, lane) => barLane(lane === 0 ? "Commands" : "", lanes.length > 4 ? 16 : 22, {
    length: list.length, start: i => list[i].start, end: i => list[i].start + list[i].length,
    tint: i => wentWell(list[i]) ? plain : amber,
    label: i => `${list[i].name} ${operands(list[i])}`, text: i => commandText(list[i]),
  }));
}

function seekText(seek) {
  if (seek.from !== null) return `to ${seek.to} from ${seek.from}`;
  return seek.to === 0 ? "return to zero" : `${counted(Math.abs(seek.to), "step")} ${seek.to > 0 ? "in" : "out"}`;
}

// Cylinder 0 is at the bottom. Where seeks share a pixel, it shows their whole reach.
function cylinderLane({name, seeks}) {
  const height = 44;
  let highest = 1;
  for (let i = 0; i < seeks.length; ++i) highest = Math.max(highest, seeks.cell(i, 0), seeks.cell(i, 1));
  return {
    label: `${name}\ncylinder 0–${highest}`, height,
    draw(plot, y) {
      const level = cylinder => y + height - 3 - cylinder / highest * (height - 6);
      const points = [];
      const first = Math.max(seeks.at(plot.from), 0);
      const last = Math.max(seeks.at(plot.to), 0);
      for (let i = first; i <= last;) {
        const x = plot.x(seeks.starts[i]);
        const next = Math.max(i + 1, seeks.at(plot.time(Math.floor(x) + 1)));
        let [low, high] = [seeks.cell(i, 0), seeks.cell(i, 0)];
        points.push([i === 0 ? Math.min(x, plot.left) : x, level(low)], [x, level(low)]);
        for (; i < next - 1; ++i) {
          low = Math.min(low, seeks.cell(i, 1));
          high = Math.max(high, seeks.cell(i, 1));
        }
        const until = Math.min(seeks.end(i), seeks.starts[i + 1] ?? Infinity);
        points.push([x, level(low)], [x, level(high)], [plot.x(until), level(seeks.cell(i++, 1))]);
      }
      points.push([Math.max(plot.right, points.at(-1)[0]), points.at(-1)[1]]);
      plot.line(points);
    },
    describe(time) {
      const seek = seeks.row(Math.max(seeks.at(time), 0));
      return time < seek.start + seek.length ? `seeking ${seekText(seek)}` : `cylinder ${seek.to}`;
    },
  };
}

// The angle rises from one index to the next. Revolutions too narrow to tell apart make a band.
const narrowestTurn = 4;
function rotationLane({name, rotations}) {
  const height = 22;
  const angle = (turn, time) => ((time - turn.index) / turn.period % 1 + 1) % 1;
  return {
    label: `${name} rotation`, height,
    draw(plot, y) {
      const level = share => y + height - 2 - share * (height - 4);
      for (let i = Math.max(rotations.at(plot.from), 0); i <= rotations.at(plot.to); ++i) {
        const turn = rotations.row(i);
        const until = Math.min(rotations.starts[i + 1] ?? Infinity, plot.to);
        const steady = turn.length === null ? until : Math.min(rotations.end(i), until);
        if (steady > turn.start) {
          const state = turn.length === null ? "stopped" : "starting";
          plot.bar(plot.x(turn.start), plot.x(steady), y, height, "#d5d9df", () => state);
        }
        const from = Math.max(steady, plot.from);
        if (from >= until) continue;
        if (turn.period * plot.scale < narrowestTurn) {
          plot.bar(plot.x(from), plot.x(until), y, height, plain, () => `${Math.round(6e10 / turn.period)} rpm`);
          continue;
        }
        const points = [[plot.x(from), level(angle(turn, from))]];
        for (let index = from + (1 - angle(turn, from)) * turn.period; index < until; index += turn.period) {
          points.push([plot.x(index), level(1)], [plot.x(index), level(0)]);
        }
        plot.line([...points, [plot.x(until), level(angle(turn, until))]]);
      }
    },
    describe(time) {
      const turn = rotations.row(Math.max(rotations.at(time), 0));
      if (turn.length === null || time < turn.start + turn.length) return "not at speed";
      return `${(360 * angle(turn, time)).toFixed(1)}° after index, ${(6e10 / turn.period).toFixed(1)} rpm`;
    },
  };
}

// A capture has only the index pulses. Two that are further apart than this had others between.
const longestTurn = 25e6;
function indexLane({name, indexes}) {
  const turn = i => {
    const length = indexes.starts[i + 1] - indexes.starts[i];
    return length <= longestTurn ? length : 0;
  };
  return {
    label: `${name} rotation`, height: 22,
    draw(plot, y) {
      for (let i = Math.max(indexes.at(plot.from), 0); i < indexes.length && indexes.starts[i] <= plot.to;) {
        const x = plot.x(indexes.starts[i]);
        const width = turn(i) * plot.scale;
        plot.line([[x, y + 2], [x, y + 20], ...(width < narrowestTurn ? [] : [[x + width, y + 2]])]);
        i = Math.max(i + 1, indexes.at(plot.time(Math.floor(x) + 1)));
      }
    },
    describe(time, slack) {
      const i = indexes.at(time + slack);
      if (i < 0 || time > indexes.starts[i] + turn(i) + slack) return null;
      return `index at ${instant(indexes.starts[i])}${turn(i) ? `, the next after ${lengthText(turn(i))}` : ""}`;
    },
  };
}

const sectorText = row => `cylinder ${row.cylinder}, head ${row.head}, sector ${row.sector}: ` +
  `${row.written ? "written, " : ""}${row.state.replace("_", " ")}`;

function driveLanes(drive) {
  const {name, seeks, rotations, indexes, sectors} = drive;
  const sectorTint = i => sectors.cell(i, 4) !== "good" ? amber : tints[sectors.cell(i, 3) ? "DATA OUT" : "DATA IN"];
  return [
    seeks.length > 0 && rowLane(`${name} seeks`, seeks, i => seeks.end(i) > seeks.starts[i] || facts.is_capture ? tints.ARBITRATION : null, seekText),
    seeks.length > 0 && !facts.is_capture && cylinderLane(drive),
    rotations.length > 0 && rotationLane(drive),
    indexes.length > 0 && indexLane(drive),
    sectors.length > 0 && rowLane(`${name} sectors`, sectors, sectorTint, sectorText, 3),
  ];
}

function allLanes() {
  const troubled = commands.filter(command => !wentWell(command))
    .map(command => ({time: command.start + command.length, command})).sort((a, b) => a.time - b.time);
  const violationLane = (label, tint, fails) => {
    const marks = report.violations.filter(found => (!found.waived && found.severity !== "warning") === fails)
      .map(found => ({time: found.time_ns, found})).sort((a, b) => a.time - b.time);
    return marks.length > 0 && markLane(label, marks, tint,
      ({found}) => `${found.rule} at ${instant(found.time_ns)}\n${found.device}: ${found.message}`);
  };
  return [
    violationLane("Violations", red, true),
    violationLane("Waived or warnings", amber, false),
    troubled.length > 0 && markLane("Status not good", troubled, amber, mark => commandText(mark.command)),
    ...commandLanes(),
    phases.length > 0 && rowLane("Bus phases", phases, i => tints[words[phases.cell(i, 0)]],
      phase => phase.text ? `${phase.name}: ${phase.text}` : phase.name),
    ...drives.flatMap(driveLanes),
  ].filter(Boolean);
}
