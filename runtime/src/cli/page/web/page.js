// Where the reader is, and the controls that change it.

/** A graph of at most so many states is shown whole at first. */
const SMALL_GRAPH = 30;
/** How many steps of a run on either side of the place are in the picture, and how many in the list. */
const NEAR = 3;
const LISTED_STEPS = 150;
const LISTED_RESULTS = 50;
/** Text is not made smaller than this unasked. */
const READABLE = 0.75;

const picture = new Picture(visit);
/** The runs of the atlas, and after them the reader's own path once there is one. */
const runs = [...atlas.runs];
let [run, place] = [runs[0], 0];
/** The states whose successors are in the picture, the latest last. */
const unfolded = new Set(states.length <= SMALL_GRAPH ? nearest.order : []);
let shown;

const current = () => stateAt(run, place);
const successors = (state) => outgoing[state].map((step) => steps[step].to);

function go(nextRun, nextPlace) {
  [run, place] = [nextRun, Math.max(0, Math.min(nextPlace, nextRun.steps.length))];
  showRun();
  showDetails(current(), run.steps[place - 1], take);
  showPicture();
}

function followOwn(path) {
  runs[atlas.runs.length] = path;
  go(path, path.steps.length);
}

/** Takes a step of the current state, which may leave the run. */
function take(step) {
  if (run.steps[place] === step) return go(run, place + 1);
  followOwn({ ...run, name: "path", steps: [...run.steps.slice(0, place), step], times: [], cycle: null });
}

/** Goes to a state of the picture, and keeps what is unfolded there. */
function visit(state) {
  keepUnfolded(current());
  keepUnfolded(state);
  const isThere = (at) => at >= 0 && at <= run.steps.length && stateAt(run, at) === state;
  const near = [0, 1, -1, 2, -2, NEAR, -NEAR].map((offset) => place + offset).find(isThere);
  const step = outgoing[current()].find((it) => steps[it].to === state);
  if (near !== undefined) go(run, near);
  else if (step !== undefined) take(step);
  else followOwn(pathTo(state));
}

function jump(state) {
  if (states.length > SMALL_GRAPH) unfolded.clear();
  followOwn(pathTo(state));
}

function keepUnfolded(state) {
  unfolded.delete(state);
  unfolded.add(state);
}

/** Unfolds the nearest layer, from the current state on, that has successors which are not shown, or else all that is shown. */
function unfoldLayer() {
  const [seen, hasMore] = [new Set([current()]), (state) => successors(state).some((it) => !shown.has(it))];
  let layer = [current()];
  while (layer.length > 0 && !layer.some(hasMore)) {
    layer.forEach((state) => unfolded.add(state));
    layer = [...new Set(layer.flatMap(successors))].filter((state) => !seen.has(state) && seen.add(state));
  }
  (layer.length > 0 ? layer : shown).forEach((state) => unfolded.add(state));
  showPicture();
}

function showPicture() {
  const near = run.steps.slice(Math.max(0, place - NEAR), place + NEAR);
  const around = (state) => [state, ...successors(state)];
  const onRun = near.flatMap((step) => [steps[step].from, steps[step].to]);
  const wanted = [...new Set([current(), ...onRun, ...around(current()), ...[...unfolded].reverse().flatMap(around)])];
  shown = new Set(wanted.slice(0, Picture.MAX_STATES));
  const undrawn = picture.draw({ shown, current: current(), walked: new Set([...near, ...run.steps]), unfolded });
  picture.frame(current(), READABLE);
  const left = [wanted.length > shown.size && counted(wanted.length - shown.size, "state"), undrawn > 0 && counted(undrawn, "step")];
  const excess = left.some(Boolean) ? `; no room for ${left.filter(Boolean).join(" and ")}` : "";
  byId("shown").textContent = `${shown.size} of ${counted(states.length, "state")}${excess}`;
}

function showRun() {
  const tab = (it) => html("button", { type: "button", "aria-current": it === run, onclick: () => go(it, 0) }, it.name);
  byId("tabs").replaceChildren(...runs.map(tab));
  const length = run.steps.length;
  Object.assign(byId("slider"), { max: length, value: place, disabled: length === 0 });
  [byId("back").disabled, byId("forward").disabled] = [place === 0, place === length && run.cycle === null];

  const [first, last] = [Math.max(0, place - LISTED_STEPS), Math.min(length, place + LISTED_STEPS)];
  const isStep = (step) => steps[step].action !== null;
  const remark = (text) => html("li", { class: "remark" }, text);
  const rows = first > 0 ? [remark("…")] : [];
  let number = run.skipped + run.steps.slice(0, Math.max(0, first - 1)).filter(isStep).length;
  for (let at = first; at <= last; at++) {
    const [step, time] = [run.steps[at - 1], run.times[at - 1]];
    const parts = [
      span("number", at === 0 ? number : isStep(step) && ++number),
      at === 0 ? span("faint", run.skipped > 0 ? "earlier steps are left out" : "start") : stepView(step),
      time !== undefined && span("time", String(Number(time.toPrecision(5)))),
    ];
    rows.push(html("li", {}, html("button", { type: "button", class: "row", "aria-current": at === place, onclick: () => go(run, at) }, parts)));
    if (at === run.cycle) rows.push(remark("and then for ever:"));
  }
  if (last < length) rows.push(remark("…"));
  byId("trace").replaceChildren(...rows);
  const [list, row] = [byId("trace"), byId("trace").querySelector("[aria-current=true]")];
  const [outer, inner] = [list, row].map((it) => it.getBoundingClientRect());
  if (inner.top < outer.top || inner.bottom > outer.bottom) list.scrollTop += inner.top - outer.top - outer.height / 2;
}

function showResults() {
  const [query, list] = [byId("search").value, byId("results")];
  list.hidden = query.trim() === "";
  if (list.hidden) return;
  const found = search(query);
  const pick = (state) => {
    list.hidden = true;
    jump(state);
  };
  const row = (state) =>
    html("button", { type: "button", class: "row", onclick: () => pick(state) }, span("number", `#${state}`), shortened(showState(termOf(state), storeOf(state)), 240));
  const rest = found.length > LISTED_RESULTS ? `; these are the nearest ${LISTED_RESULTS}` : "";
  list.replaceChildren(html("p", { class: "remark" }, `${counted(found.length, "state")} on this page${rest}`), ...found.slice(0, LISTED_RESULTS).map(row));
}

const back = () => go(run, place - 1);
const forward = () => go(run, place === run.steps.length && run.cycle !== null ? run.cycle + 1 : place + 1);

function nextDeadlock() {
  const next = (deadlocks.indexOf(current()) + 1) % deadlocks.length;
  jump(deadlocks[next]);
  byId("deadlock").textContent = `Deadlock ${next + 1} of ${deadlocks.length.toLocaleString("en")}`;
}

function onKey(event) {
  if (event.key === "Escape") byId("results").hidden = true;
  if (event.key === "Enter" && event.target === byId("search")) byId("results").querySelector("button")?.click();
  if (event.target instanceof HTMLInputElement || event.altKey || event.ctrlKey || event.metaKey) return;
  const keys = { ArrowLeft: back, ArrowRight: forward, Home: () => go(run, 0), End: () => go(run, Infinity), "/": () => byId("search").focus() };
  if (!Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
}

function start() {
  document.title = `${shortened(atlas.about.split("\n")[0], 80)} · tss`;
  byId("about").textContent = atlas.about;
  byId("notes").append(...atlas.notes.map((note) => html("li", {}, note)));
  byId("deadlock").textContent = deadlocks.length > 0 ? `Jump to a deadlock (${deadlocks.length.toLocaleString("en")})` : "No deadlock on this page";
  byId("deadlock").disabled = deadlocks.length === 0;
  const clicks = {
    back,
    forward,
    deadlock: nextDeadlock,
    unfold: unfoldLayer,
    fit: () => picture.frame(current(), 0),
    fold: () => {
      unfolded.clear();
      showPicture();
    },
  };
  for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
  byId("slider").addEventListener("input", (event) => go(run, Number(event.target.value)));
  for (const kind of ["input", "focus"]) byId("search").addEventListener(kind, showResults);
  addEventListener("pointerdown", (event) => (byId("results").hidden ||= !byId("finder").contains(event.target)));
  addEventListener("keydown", onKey);
  addEventListener("resize", () => picture.frame(current(), READABLE));
  go(run, 0);
}

start();
