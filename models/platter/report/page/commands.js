// The table of commands, and the phases of one that is opened.
function commandDetail(command) {
  const own = [];
  let lost = 0;
  for (let run = 0; run < command.phases.length; run += 2) {
    const [first, length] = command.phases.slice(run, run + 2);
    for (let i = first; i < first + length; ++i) {
      if (i < phases.length) own.push(...partsOfPhase(i));
      else ++lost;
    }
  }
  const isCut = lost > 0 ||
    (phases.offered > phases.length && command.start + command.length > phases.end(phases.length - 1));
  return [
    command.data && html("p", {class: "mono"},
      `Data in: ${spaced(command.data)}${command.bytes > command.data.length / 2 ? " …" : ""}`),
    isCut && html("p", {class: "warning"}, "The page's list of phases was full before this command ended."),
    own.length === 0 ? !isCut && remark("It had no phase on the bus.") : new Table(own, [
      ["Start", "number", part => timeLink(part.start, () => ({...part, lane: "phases", label: partText(part)}))],
      ["Length", "number", part => lengthText(part.length)],
      ["Phase", "whole", part => part.name === waiting ? piece("span", {class: "faint"}, part.name) : part.name],
      ["Content", "wide", part => part.text],
    ], {brief: true}).node,
  ];
}

// Returns a function that makes a link to the command with a given place in the report.
function showCommands(section) {
  if (commands.length === 0) {
    section.append(remark("None was seen."));
    return () => null;
  }
  const outcome = command => [command.status, command.ending === "bus_free" ? "" : command.ending.replace("_", " ")]
    .filter(Boolean).join(", ") || "no status";
  const markOf = command => ({...command, label: `${command.name} ${operands(command)}`});
  const table = new Table(commands, [
    ["Start", "number", command => timeLink(command.start, () => markOf(command))],
    ["Length", "number", command => lengthText(command.length)],
    commands.some(command => command.step !== null) && ["Step", "number", command => String(command.step ?? "")],
    ["IDs", "ids", command => addressOf(command).flatMap(part => [piece("span", {class: "whole"}, part), " "])],
    ["Command", "", command => [piece("b", {}, command.name), " ", operands(command),
      command.answer && piece("div", {class: "faint"}, command.answer)]],
    ["CDB", "mono cdb", command => spaced(command.cdb)],
    ["Bytes", "number", command => count(command.bytes)],
    ["Status", "", command => piece("span", {class: wentWell(command) ? "" : "warning"}, outcome(command))],
    ["Messages in", "faint", command => command.messages],
  ].filter(Boolean), {
    only: ["Only those that did not end well", command => !wentWell(command)],
    open: commandDetail,
    pageRows: 25,
  });
  keepers.push(() => table.keep());
  section.append(table.node);
  return index => index === null || index >= commands.length ? null
    : piece("a", {href: "#commands", click: jumpTo("commands", () => table.reveal(commands[index]))},
      `${commands[index].name} at ${instant(commands[index].start)}`);
}
