// A table that is searched whole and drawn a page at a time. A column is [heading, class, cell],
// `text` is what a search looks in, and `open` gives what a click on a row shows under it.
function pagedTable(items, columns, {text, open, only, pageRows = 50} = {}) {
  const body = html("tbody");
  const place = html("span", {class: "faint"});
  let [found, first, query, narrowed, texts] = [items, 0, "", false, null];
  const go = row => {
    first = clamp(row, 0, Math.max(Math.ceil(found.length / pageRows) - 1, 0) * pageRows);
    body.replaceChildren(...found.slice(first, first + pageRows).map(rowOf));
    place.textContent = found.length === 0 ? "none"
      : `${count(first + 1)} to ${count(first + body.children.length)} of ${count(found.length)}`;
  };
  const filter = () => {
    if (query) texts ??= items.map(item => text(item).toLowerCase());
    found = items.filter((item, i) => (!narrowed || only[1](item)) && (!query || texts[i].includes(query)));
    go(0);
  };
  function rowOf(item) {
    const row = html("tr", {}, columns.map(([, look, cell]) => html("td", {class: look}, cell(item))));
    let detail = null;
    const click = () => {
      detail ??= html("tr", {class: "detail"}, html("td", {colspan: columns.length}, open(item)));
      if (detail.isConnected) detail.remove();
      else row.after(detail);
    };
    const keydown = event => event.key === "Enter" && click();
    return open ? fill(row, {class: "opens", tabindex: 0, click, keydown}, []) : row;
  }
  go(0);
  const search = html("input", {type: "search", placeholder: "Search", input: () => {
    query = search.value.trim().toLowerCase();
    filter();
  }});
  const pager = items.length <= pageRows ? [] : [
    button("First", () => go(0)), button("Previous", () => go(first - pageRows)),
    button("Next", () => go(first + pageRows)), button("Last", () => go(Infinity)), place];
  return html("div", {},
    html("div", {class: "tools"}, text ? search : null, only ? checkbox(only[0], on => {
      narrowed = on;
      filter();
    }) : null, pager),
    html("div", {class: "scroll"}, html("table", {},
      html("thead", {}, html("tr", {}, columns.map(([heading, look]) =>
        html("th", {class: look.replace("mono", "")}, heading)))), body)));
}

const timeLink = (from, to) => html("a", {href: "#timeline", title: "Show in the timeline", click: event => {
  event.preventDefault();
  event.stopPropagation();
  showTime(from, to);
}}, instant(from));

function showSummary(section) {
  document.title += `: ${facts.name}`;
  document.getElementById("name").textContent = facts.name;
  const sum = (list, value) => list.reduce((total, item) => total + value(item), 0);
  const broken = state => sum(rules, rule => state.includes(stateOf(rule)) ? rule.violations : 0);
  const sectors = sum(drives, drive => drive.sectors.offered);
  const figure = (number, noun, look) => [count(number), number === 1 ? noun : `${noun}s`, look];
  const share = (list, holds) => `${count(list.filter(holds).length)} of ${count(list.length)}`;
  const unmet = report.requirements.filter(tried => tried.result === "failed").length;
  const figures = [
    figure(broken(["failed"]), "violation", broken(["failed"]) > 0 ? "failed" : ""),
    broken(["waived", "warning"]) > 0 && [count(broken(["waived", "warning"])), "waived or warnings", "waived"],
    unmet > 0 && figure(unmet, "failed requirement", "failed"),
    [rules.length > 0 ? share(rules, rule => rule.checks > 0) : "0", "rules checked"],
    [share(report.coverage, point => point.hits > 0), "coverage points"],
    isDriveCable ? figure(sectors, "sector") : figure(commandRows.offered, "command"),
    [lengthText(report.sim_time_ns - facts.start), facts.is_capture ? "captured" : "simulated"],
    !facts.is_capture && [facts.seed, "seed"],
    report.track_format && [report.track_format, "track format"],
  ];
  const lists = [["bus phases", phases], ["commands", commandRows], ...drives.flatMap(drive =>
    ["seeks", "rotations", "indexes", "sectors"].map(key => [`${key} of ${drive.name}`, drive[key]]))];
  const mostFailures = 10;
  fill(section, {}, [
    html("div", {class: "figures"}, figures.filter(Boolean).map(([value, label, look = ""]) =>
      html("div", {class: look}, html("b", {}, value), label))),
    report.failures.length > mostFailures
      ? pagedTable(report.failures, [["Failure", "failed", failure => failure.message]], {pageRows: mostFailures})
      : report.failures.map(failure => html("p", {class: "failed"}, failure.message)),
    report.repeat ? html("p", {}, "To repeat: ", html("span", {id: "repeat", class: "mono"}, report.repeat)) : null,
    report.notes.map(note => remark(`Note: ${note}`)),
    lists.filter(([, rows]) => rows.offered > rows.length).map(([name, rows]) => html("p", {class: "warning"},
      `This page has only the first ${count(rows.length)} of ${count(rows.offered)} ${name}.`)),
  ]);
}

function showViolations(section) {
  const total = rules.reduce((sum, rule) => sum + rule.violations, 0);
  if (total === 0) {
    section.append(remark(rules.some(rule => rule.checks > 0) ? "None." : "No rule was checked."));
    return;
  }
  const excused = picture => stateOf(ruleOf(picture.rule)) !== "failed";
  const firsts = facts.pictures.filter((picture, i, all) => all.findIndex(other => other.rule === picture.rule) === i);
  section.append(remark("The first of each rule, with the levels of the connector. " +
    "A red stretch of a line is unknown, and a grey one was not kept."));
  for (const picture of firsts.sort((a, b) => excused(a) - excused(b) || a.time - b.time)) {
    const state = stateOf(ruleOf(picture.rule));
    section.append(html("details", {open: ""}, html("summary", {},
      html("span", {class: "mono"}, instant(picture.time)),
      html("b", {class: state}, picture.rule, excused(picture) ? ` (${state})` : ""),
      html("span", {}, `${picture.device}: ${picture.message}`)), waveformOf(picture)));
  }
  if (total === firsts.length) return;
  const around = 20e3;
  const text = found => `${found.rule} ${found.device} ${found.message}`;
  const key = found => `${found.time_ns} ${text(found)}`;
  const pictures = new Map(facts.pictures.map(picture => [key(picture), picture]));
  const isDrawn = found => pictures.has(key(found));
  const limit = `The first ${facts.pictures_of_any_rule} are drawn, and the first ${facts.pictures_per_rule} of each rule.`;
  section.append(
    remark(`${total > report.violations.length ? `${count(report.violations.length)} of` : "All"} ${count(total)} ` +
      "are listed here. Click one for its waveform. " +
      (total > facts.pictures.length ? limit : "")),
    pagedTable(report.violations, [
      ["Time", "number", found => timeLink(found.time_ns, found.time_ns + around)],
      ["Rule", "mono", found => found.rule],
      ["Device", "", found => found.device],
      ["Message", "", found => found.message],
    ], {
      text,
      only: total > facts.pictures.length && ["Only those drawn", isDrawn],
      open: found => isDrawn(found) ? waveformOf(pictures.get(key(found))) : remark(limit),
      pageRows: 10,
    }));
}

function commandDetail(command) {
  const mostPhases = 200;
  const during = [];
  const end = command.start + command.length;
  // A command's own times and its phases' may differ by a cable delay or two.
  for (let i = Math.max(phases.at(command.start), 0); i < phases.length && phases.starts[i] < end; ++i) {
    const phase = phases.row(i);
    if (during.length < mostPhases && phases.end(i) > command.start &&
        (phase.target === null || phase.target === command.target)) during.push(phase);
  }
  return [
    command.data && html("p", {class: "mono"},
      `Data in: ${spaced(command.data)}${command.bytes > command.data.length / 2 ? " …" : ""}`),
    remark(`Its target's phases in that time, up to ${mostPhases}:`),
    pagedTable(during, [
      ["Start", "number", phase => timeLink(phase.start, phase.start + phase.length)],
      ["Length", "number", phase => lengthText(phase.length)],
      ["Phase", "whole", phase => phase.name],
      ["Content", "", phase => phase.text],
    ], {pageRows: 20}),
  ];
}

function showCommands(section) {
  if (commands.length === 0) {
    section.append(remark("None was seen."));
    return;
  }
  const outcome = command => [command.status, command.ending === "bus_free" ? "" : command.ending.replace("_", " ")]
    .filter(Boolean).join(", ") || "no status";
  section.append(pagedTable(commands, [
    ["Start", "number", command => timeLink(command.start, command.start + command.length)],
    ["Length", "number", command => lengthText(command.length)],
    commands.some(command => command.step !== null) && ["Step", "number", command => String(command.step ?? "")],
    ["IDs", "whole", command => `${command.host ?? "?"} to ${command.target ?? "?"}`],
    ["Command", "", command => [html("b", {}, command.name), " ", operands(command),
      command.answer && html("div", {class: "faint"}, command.answer)]],
    ["CDB", "mono whole", command => spaced(command.cdb)],
    ["Bytes", "number", command => count(command.bytes)],
    ["Status", "", command => html("span", {class: wentWell(command) ? "whole" : "warning"}, outcome(command))],
    ["Messages in", "faint", command => command.messages],
  ].filter(Boolean), {
    text: command => [command.name, operands(command), command.answer, spaced(command.cdb), outcome(command),
      command.messages].join(" "),
    only: ["Only those that did not end well", command => !wentWell(command)],
    open: commandDetail,
    pageRows: 25,
  }));
}

function showSectors(section) {
  const sectors = drives.flatMap(({name, sectors: rows}) => Array.from(rows.starts, (_, i) => ({name, ...rows.row(i)})))
    .sort((a, b) => a.start - b.start);
  const around = 1e6;
  const state = sector => sector.state.replace("_", " ");
  section.append(sectors.length === 0 ? remark("None was seen.") : pagedTable(sectors, [
    ["Time", "number", sector => timeLink(sector.start, sector.start + around)],
    ["Drive", "whole", sector => sector.name],
    ["Cylinder", "number", sector => String(sector.cylinder)],
    ["Head", "number", sector => String(sector.head)],
    ["Sector", "number", sector => String(sector.sector)],
    ["Access", "", sector => sector.written ? "written" : "read"],
    ["Data", "", sector => html("span", {class: sector.state === "good" ? "" : "warning"}, state(sector))],
  ], {
    text: sector => `${sector.name} ${sectorText(sector)}`,
    only: ["Only those that are not good", sector => sector.state !== "good"],
    pageRows: 25,
  }));
}

function showRequirements(section) {
  section.append(pagedTable(report.requirements, [
    ["Result", "", tried => html("b", {class: tried.result}, tried.result)],
    ["Requirement", "mono", tried => tried.id],
    ["Statement", "", tried => [tried.statement, html("div", {class: "faint"}, tried.reason)]],
    ["Source", "faint", tried => tried.source],
  ], {pageRows: 200}));
}

// The margin as a share of its limit, or of half the range between two. The limit is mid-gauge.
function shareOfLimit({min, max, margin}) {
  const scale = min !== null && max !== null ? (max - min) / 2 : min ?? max;
  return scale > 0 ? clamp(margin / scale, -1, 1) : Math.sign(margin);
}
function gauge(rule) {
  const share = shareOfLimit(rule);
  return html("div", {class: `gauge ${share < 0 && rule.violations === 0 ? "warning" : stateOf(rule)}`},
    html("div", {style: `left: ${50 + 50 * Math.min(share, 0)}%; width: ${50 * Math.abs(share)}%`}));
}

function showRules(section) {
  if (rules.length === 0) {
    section.append(remark("No rule was checked, as no link is at pins."));
    return;
  }
  const order = ["failed", "warning", "waived", "passed", "unchecked"];
  const rank = rule => 4 * order.indexOf(stateOf(rule)) + (rule.margin === null ? 2 : shareOfLimit(rule));
  const result = rule => stateOf(rule) === "unchecked" ? "not checked" : stateOf(rule);
  section.append(
    remark("Broken rules come first, then the tightest. A bar is the worst margin as a share of its limit, " +
      "and goes left if the limit was missed."),
    pagedTable([...rules].sort((a, b) => rank(a) - rank(b)), [
      ["Result", "whole", rule => html("b", {class: stateOf(rule)}, result(rule))],
      ["Rule", "", rule => [html("span", {class: "mono"}, rule.rule),
        html("div", {class: "faint"}, `${rule.statement} ${rule.source}`),
        rule.not_checked ? html("div", {class: "warning"}, rule.not_checked) : null]],
      ["Limit", "whole", rule => rule.limit.replaceAll(" us", " µs")],
      ["Worst margin", "number", rule => rule.margin === null ? "" : lengthText(rule.margin)],
      ["", "", rule => rule.margin === null ? "" : gauge(rule)],
      ["Checks", "number", rule => count(rule.checks)],
      ["Violations", "number", rule => count(rule.violations)],
    ], {
      text: rule => `${rule.rule} ${result(rule)} ${rule.statement} ${rule.source}`,
      only: ["Only those not checked", rule => rule.checks === 0],
      pageRows: 25,
    }));
}

function showCoverage(section) {
  const groups = new Map();
  for (const {group, name, hits} of report.coverage) {
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group).push({name, hits});
  }
  section.append(remark(groups.size === 0 ? "None was gathered." : "A dashed point is a hole: nothing reached it."));
  for (const [group, points] of groups) {
    const reached = points.filter(point => point.hits > 0).length;
    section.append(html("details", {},
      html("summary", {}, html("meter", {max: points.length, value: reached}), html("b", {}, group),
        html("span", {}, `${reached} of ${points.length} reached`)),
      points.map(({name, hits}) =>
        html("span", {class: hits > 0 ? "chip" : "chip hole"}, hits > 0 ? `${name} × ${count(hits)}` : name))));
  }
}

const byId = id => document.getElementById(id);
showSummary(byId("summary"));
const showTime = showTimeline(byId("timeline"));
showViolations(byId("violations"));
for (const [id, show, applies] of [["commands", showCommands, !isDriveCable], ["sectors", showSectors, isDriveCable],
  ["requirements", showRequirements, report.requirements.length > 0]]) {
  if (applies) show(byId(id));
  byId(id).hidden = document.querySelector(`nav [href="#${id}"]`).hidden = !applies;
}
showRules(byId("rules"));
showCoverage(byId("coverage"));
