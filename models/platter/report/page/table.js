// Tables that are searched whole and drawn a page at a time.

// A cell is a string, a piece or a list of them. A search reads pieces without making their nodes.
const piece = (tag, attributes, ...children) => ({tag, attributes, children});
function nodesOf(cell) {
  if (Array.isArray(cell)) return cell.flatMap(nodesOf);
  return cell?.tag ? html(cell.tag, cell.attributes, nodesOf(cell.children)) : cell ?? "";
}
function textOf(cell) {
  if (Array.isArray(cell)) return cell.map(textOf).join("");
  return cell?.tag ? (cell.tag === "div" ? " " : "") + textOf(cell.children) : cell ?? "";
}
const searchable = text => text.toLowerCase().replace(/[µμ]/g, "u").replace(/\s\s+|[^\S ]/g, " ").trim();

// A column is [heading, class, cell]. `open` gives what a click on a row shows under it, and `only`
// is the label and the test of a filter.
class Table {
  constructor(items, columns, {open, only, pageRows = 50, brief = false} = {}) {
    Object.assign(this, {items, columns, open, only, pageRows, found: items, texts: null});
    this.shown = {query: "", narrowed: false, first: 0, marked: null};
    this.body = html("tbody");
    this.place = html("span", {class: "place faint", role: "status"});
    this.search = html("input", {type: "search", placeholder: "Search", "aria-label": "Search",
      input: () => this.show({query: this.search.value, first: 0})});
    this.filter = only ? checkbox(only[0], narrowed => this.show({narrowed, first: 0})) : null;
    const turn = (label, rows) => button(label, () => this.show({first: this.shown.first + rows}));
    const isLong = items.length > pageRows;
    const pager = isLong
      ? [turn("First", -Infinity), turn("Previous", -pageRows), turn("Next", pageRows), turn("Last", Infinity)] : [];
    this.node = html("div", {},
      (isLong || !brief) && html("div", {class: "tools"}, this.search, this.filter, pager, this.place),
      html("div", {class: "scroll"}, html("table", {},
        html("thead", {}, html("tr", {}, columns.map(([heading, look]) =>
          html("th", {class: look.replace("mono", "")}, heading)))), this.body)));
    this.show({});
  }

  find({query, narrowed}) {
    const wanted = searchable(query);
    if (wanted) {
      this.texts ??= this.items.map(item => searchable(this.columns.map(([, , cell]) => textOf(cell(item))).join(" ")));
    }
    return this.items.filter((item, i) => (!narrowed || this.only[1](item)) && (!wanted || this.texts[i].includes(wanted)));
  }

  show(changes) {
    const before = this.shown;
    const shown = this.shown = {...before, ...changes};
    if (shown.query !== before.query || shown.narrowed !== before.narrowed) this.found = this.find(shown);
    const {found, pageRows} = this;
    shown.first = clamp(shown.first, 0, Math.max(Math.ceil(found.length / pageRows) - 1, 0) * pageRows);
    const page = found.slice(shown.first, shown.first + pageRows);
    this.body.replaceChildren(...page.map(item => this.rowOf(item)));
    this.body.querySelector(".marked")?.click();
    if (this.search.value !== shown.query) this.search.value = shown.query;
    if (this.filter) this.filter.control.checked = shown.narrowed;
    const nothing = shown.query.trim() ? `Nothing matches “${shown.query.trim()}”.` : "There is none.";
    this.place.textContent = found.length === 0 ? nothing
      : `${count(shown.first + 1)} to ${count(shown.first + page.length)} of ${count(found.length)}`;
    this.place.classList.toggle("warning", found.length === 0);
  }

  rowOf(item) {
    const row = html("tr", {}, this.columns.map(([, look, cell]) => html("td", {class: look}, nodesOf(cell(item)))));
    let detail = null;
    const click = () => {
      detail ??= html("tr", {class: "detail"}, html("td", {colspan: this.columns.length}, this.open(item)));
      if (detail.isConnected) detail.remove();
      else row.after(detail);
    };
    const keydown = event => event.key === "Enter" && event.target === row && click();
    const look = item === this.shown.marked ? "opens marked" : "opens";
    return this.open ? fill(row, {class: look, tabindex: 0, click, keydown}, []) : row;
  }

  // Turns to an item, whatever the search, and marks and opens it. Returns its row.
  reveal(item) {
    const index = this.items.indexOf(item);
    this.show({query: "", narrowed: false, first: index - index % this.pageRows, marked: item});
    const row = this.body.querySelector(".marked");
    row.scrollIntoView();
    return row;
  }

  // Rows that have not changed stay as they are, open or shut.
  keep() {
    const {shown} = this;
    return () => shown === this.shown || this.show(shown);
  }
}
