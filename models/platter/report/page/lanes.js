// The lanes of the timeline. Each has a label, a height, its tints, draw(plot, y) and, for the
// pointer, describe(time, slack). One that a link can point into has a key. A lane's drawing takes
// time by the pixel, or one quick pass over its rows.

// Bars in order of their starts. `bars` has length, start(i), end(i), tint(i), label(i) and
// text(i, time), and may have a draw(plot, i, y, height) of its own.
function barLane(label, height, bars) {
  const at = time => lastAtMost(bars.length, bars.start, time);
  const used = new Set();
  for (let i = 0; i < bars.length; ++i) used.add(bars.tint(i));
  const drawBar = bars.draw ?? ((plot, i, y) =>
    plot.bar(plot.x(bars.start(i)), plot.x(bars.end(i)), y, height, bars.tint(i), () => bars.label(i), bars.least));
  return {
    label, height, key: bars.key ?? label, tints: used,
    draw(plot, y) {
      for (let i = Math.max(at(plot.from), 0); i < bars.length && bars.start(i) <= plot.to;) {
        drawBar(plot, i, y, height);
        i = Math.max(i + 1, at(plot.time(Math.floor(plot.x(bars.start(i))) + 1)));
      }
    },
    describe(time, slack) {
      const i = [at(time), at(time + slack)].find(near => near >= 0 && bars.end(near) >= time - slack);
      return i === undefined ? null : bars.text(i, time);
    },
  };
}

const timed = (text, {start, length}) => `${text}\n${instant(start)}${length ? `, for ${lengthText(length)}` : ""}`;
const barsOf = rows => ({length: rows.length, start: i => rows.starts[i], end: i => rows.end(i)});

function rowLane(label, rows, tint, labelOf, least) {
  return barLane(label, 22, {...barsOf(rows), least, tint,
    label: i => labelOf(rows.row(i)), text: i => timed(labelOf(rows.row(i)), rows.row(i))});
}

function phaseLane() {
  const tintOf = new Map();
  const lane = barLane("Bus phases", 22, {
    ...barsOf(phases), key: "phases",
    tint(i) {
      const word = phases.cell(i, 0);
      if (!tintOf.has(word)) tintOf.set(word, words[word].toLowerCase());
      return tintOf.get(word);
    },
    draw(plot, i, y, height) {
      for (const part of partsOfPhase(i)) {
        plot.bar(plot.x(part.start), plot.x(part.start + part.length), y, height, part.name.toLowerCase(),
          () => partText(part));
      }
    },
    text(i, time) {
      const parts = partsOfPhase(i);
      const part = parts.find(each => time < each.start + each.length) ?? parts.at(-1);
      return timed(partText(part), part);
    },
  });
  if (phases.starts.some((_, i) => phases.cell(i, 2) + phases.cell(i, 3) > 0)) lane.tints.add(waiting);
  return lane;
}

function markLane(label, marks, tint, text) {
  const time = i => marks[i].time;
  return barLane(label, 14, {length: marks.length, least: 3, start: time, end: time,
    tint: () => tint, label: () => "", text: i => text(marks[i])});
}

const commandText = command =>
  timed(`${command.name} ${operands(command)}\n${addressOf(command).join(" ")}: ${command.status || command.ending}`, command);

// Commands that overlap go on further lanes, and past the last they share the one that frees first.
function commandLanes() {
  const mostLanes = 16;
  const lanes = [];
  const ends = [];
  for (const command of [...commands].sort((a, b) => a.start - b.start)) {
    let lane = ends.findIndex(end => end <= command.start);
    if (lane < 0) lane = lanes.length < mostLanes ? lanes.push([]) - 1 : ends.indexOf(Math.min(...ends));
    lanes[lane].push(command);
    command.lane = `commands ${lane}`;
    ends[lane] = command.start + command.length;
  }
  return lanes.map((list, lane) => barLane(lane === 0 ? "Commands" : "", lanes.length > 4 ? 16 : 22, {
    key: list[0].lane, length: list.length, start: i => list[i].start, end: i => list[i].start + list[i].length,
    tint: i => wentWell(list[i]) ? "ended well" : "did not end well",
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
    label: `${name}\ncylinder 0–${highest}`, height, tints: [], hasLine: true,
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
    label: `${name} rotation`, height, tints: ["turning", "not at speed"], hasLine: true,
    draw(plot, y) {
      const level = share => y + height - 2 - share * (height - 4);
      for (let i = Math.max(rotations.at(plot.from), 0); i <= rotations.at(plot.to); ++i) {
        const turn = rotations.row(i);
        const until = Math.min(rotations.starts[i + 1] ?? Infinity, plot.to);
        const steady = turn.length === null ? until : Math.min(rotations.end(i), until);
        if (steady > turn.start) {
          const state = turn.length === null ? "stopped" : "starting";
          plot.bar(plot.x(turn.start), plot.x(steady), y, height, "not at speed", () => state);
        }
        const from = Math.max(steady, plot.from);
        if (from >= until) continue;
        if (turn.period * plot.scale < narrowestTurn) {
          plot.bar(plot.x(from), plot.x(until), y, height, "turning", () => `${Math.round(6e10 / turn.period)} rpm`);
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
    label: `${name} rotation`, height: 22, tints: [], hasLine: true,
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
  const sectorTint = i => sectors.cell(i, 4) !== "good" ? "sector not good"
    : sectors.cell(i, 3) ? "sector written" : "sector read";
  return [
    seeks.length > 0 && rowLane(`${name} seeks`, seeks, i => seeks.end(i) > seeks.starts[i] || facts.is_capture ? "seek" : null, seekText),
    seeks.length > 0 && !facts.is_capture && cylinderLane(drive),
    rotations.length > 0 && rotationLane(drive),
    indexes.length > 0 && indexLane(drive),
    sectors.length > 0 && rowLane(`${name} sectors`, sectors, sectorTint, sectorText, 3),
  ];
}

const laneOfViolation = found => stateOf(ruleOf(found.rule)) === "failed" ? "Violations" : "Waived or warnings";

function allLanes() {
  const troubled = commands.filter(command => !wentWell(command))
    .map(command => ({time: command.start + command.length, command})).sort((a, b) => a.time - b.time);
  const violationLane = (label, tint) => {
    const marks = report.violations.filter(found => laneOfViolation(found) === label)
      .map(found => ({time: found.time_ns, found})).sort((a, b) => a.time - b.time);
    return marks.length > 0 && markLane(label, marks, tint,
      ({found}) => `${found.rule} at ${instant(found.time_ns)}\n${found.device}: ${found.message}`);
  };
  return [
    violationLane("Violations", "violation"),
    violationLane("Waived or warnings", "waived or a warning"),
    troubled.length > 0 && markLane("Did not end well", troubled, "did not end well", mark => commandText(mark.command)),
    ...commandLanes(),
    phases.length > 0 && phaseLane(),
    ...drives.flatMap(driveLanes),
  ].filter(Boolean);
}
