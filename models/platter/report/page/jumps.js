// Links within the page. Each is an entry of the browser's history, so that Back undoes it.

// Each notes what its part of the page shows, and returns a function that shows that again.
const keepers = [];
const places = new Map();

function placeNow(focused) {
  const restorers = keepers.map(keep => keep());
  const top = scrollY;
  // An entry outlives a reload, and must not then be taken for a new one.
  const key = `${performance.timeOrigin} ${places.size}`;
  places.set(key, () => {
    for (const restore of restorers) restore();
    focused.focus({preventScroll: true});
    scrollTo(scrollX, top);
  });
  return key;
}
addEventListener("popstate", event => places.get(event.state)?.());

// A click handler. `go` shows something in the section `id`, and returns the node to focus.
const jumpTo = (id, go) => event => {
  event.preventDefault();
  event.stopPropagation();
  history.replaceState(placeNow(event.currentTarget), "");
  history.pushState(null, "", `#${id}`);
  const arrived = go();
  arrived.focus({preventScroll: true});
  history.replaceState(placeNow(arrived), "");
};

// The header stays on top, and has more rows in a narrow window.
function keepClearOf(header) {
  const measure = () => { document.documentElement.style.scrollPaddingTop = `${header.offsetHeight + 8}px`; };
  new ResizeObserver(measure).observe(header);
  measure();
}
