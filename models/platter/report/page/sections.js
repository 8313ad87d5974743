// The sections of the page, and the order in which they are filled.
const rulesChecked = rules.filter(rule => rule.checks > 0).length;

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
    [`${count(rulesChecked)} of ${count(rules.length)}`, "rules checked"],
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
      ? new Table(report.failures, [["Failure", "failed", failure => failure.message]], {pageRows: mostFailures}).node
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
    section.append(remark(rulesChecked > 0 ? "None." : "No rule was checked."));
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
  const key = found => `${found.time_ns} ${found.rule} ${found.device} ${found.message}`;
  const pictures = new Map(facts.pictures.map(picture => [key(picture), picture]));
  const isDrawn = found => pictures.has(key(found));
  const limit = `The first ${facts.pictures_of_any_rule} are drawn, and the first ${facts.pictures_per_rule} of each rule.`;
  section.append(
    remark(`${total > report.violations.length ? `${count(report.violations.length)} of` : "All"} ${count(total)} ` +
      "are listed here. Click one for its waveform. " +
      (total > facts.pictures.length ? limit : "")),
    new Table(report.violations, [
      ["Time", "number", found => timeLink(found.time_ns, () => markOfViolation(found))],
      ["Rule", "mono", found => found.rule],
      ["Device", "", found => found.device],
      ["Message", "", found => found.message],
    ], {
      only: total > facts.pictures.length && ["Only those drawn", isDrawn],
      open: found => isDrawn(found) ? waveformOf(pictures.get(key(found))) : remark(limit),
      pageRows: 10,
    }).node);
}

function showSectors(section) {
  const sectors = drives.flatMap(({name, sectors: rows}) => Array.from(rows.starts, (_, i) => ({name, ...rows.row(i)})))
    .sort((a, b) => a.start - b.start);
  const markOf = sector => ({...sector, lane: `${sector.name} sectors`, label: sectorText(sector),
    view: [sector.start - 500e3, sector.start + 500e3]});
  const state = sector => sector.state.replace("_", " ");
  section.append(sectors.length === 0 ? remark("None was seen.") : new Table(sectors, [
    ["Time", "number", sector => timeLink(sector.start, () => markOf(sector))],
    ["Drive", "whole", sector => sector.name],
    ["Cylinder", "number", sector => String(sector.cylinder)],
    ["Head", "number", sector => String(sector.head)],
    ["Sector", "number", sector => String(sector.sector)],
    ["Access", "", sector => sector.written ? "written" : "read"],
    ["Data", "", sector => piece("span", {class: sector.state === "good" ? "" : "warning"}, state(sector))],
  ], {
    only: ["Only those that are not good", sector => sector.state !== "good"],
    pageRows: 25,
  }).node);
}

function showRequirements(section) {
  section.append(new Table(report.requirements, [
    ["Result", "", tried => piece("b", {class: tried.result}, tried.result)],
    ["Step", "number", tried => String(tried.step)],
    ["Target", "number", tried => String(tried.target)],
    ["Requirement", "mono", tried => tried.id],
    ["Statement", "", tried => [tried.statement, piece("div", {class: "faint"}, tried.reason),
      piece("div", {}, commandLink(tried.command))]],
    ["Source", "faint", tried => tried.source],
  ], {only: ["Only those that failed", tried => tried.result === "failed"], pageRows: 200}).node);
}

// The margin as a share of its limit, or of half the range between two. The limit is mid-gauge.
function shareOfLimit({min, max, margin}) {
  const scale = min !== null && max !== null ? (max - min) / 2 : min ?? max;
  return scale > 0 ? clamp(margin / scale, -1, 1) : Math.sign(margin);
}
function gauge(rule) {
  const share = shareOfLimit(rule);
  return piece("div", {class: `gauge ${share < 0 && rule.violations === 0 ? "warning" : stateOf(rule)}`},
    piece("div", {style: `left: ${50 + 50 * Math.min(share, 0)}%; width: ${50 * Math.abs(share)}%`}));
}

function showRules(section) {
  if (rules.length === 0) {
    section.append(remark("None applies."));
    return;
  }
  const order = ["failed", "warning", "waived", "passed", "unchecked"];
  const rank = rule => 4 * order.indexOf(stateOf(rule)) + (rule.margin === null ? 2 : shareOfLimit(rule));
  const result = rule => stateOf(rule) === "unchecked" ? "not checked" : stateOf(rule);
  section.append(
    remark(`${count(rulesChecked)} of ${count(rules.length)} rules were checked. Broken rules come first, then the ` +
      "tightest. A bar is the worst margin as a share of its limit, and goes left if the limit was missed."),
    new Table([...rules].sort((a, b) => rank(a) - rank(b)), [
      ["Result", "whole", rule => piece("b", {class: stateOf(rule)}, result(rule))],
      ["Rule", "", rule => [piece("span", {class: "mono"}, rule.rule),
        piece("div", {class: "faint"}, `${rule.statement} ${rule.source}`),
        rule.not_checked && piece("div", {class: "warning"}, rule.not_checked)]],
      ["Limit", "limit", rule => inMicro(rule.limit)],
      ["Worst margin", "", rule => rule.margin === null ? "" : [inMicro(rule.margin_text), gauge(rule)]],
      ["Checks", "number", rule => count(rule.checks)],
      ["Violations", "number", rule => count(rule.violations)],
    ], {
      only: ["Only those not checked", rule => rule.checks === 0],
      pageRows: 25,
    }).node);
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
const showInTimeline = showTimeline(byId("timeline"));
showViolations(byId("violations"));
const commandLink = showCommands(byId("commands"));
if (isDriveCable) showSectors(byId("sectors"));
showRequirements(byId("requirements"));
for (const [id, applies] of [["commands", !isDriveCable], ["sectors", isDriveCable],
  ["requirements", report.requirements.length > 0]]) {
  byId(id).hidden = document.querySelector(`nav [href="#${id}"]`).hidden = !applies;
}
showRules(byId("rules"));
showCoverage(byId("coverage"));
keepClearOf(document.querySelector("header"));
