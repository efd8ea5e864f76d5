// One state and the step that led to it, in words.

/** How many levels of a proof are open at first, and how many changes of a store a row lists. */
const OPEN_LEVELS = 12;
const LISTED_CHANGES = 4;

/** How many characters a proof shows on either side of what changes in a long text, unless it is wanted in full. */
const CONTEXT = 14;
let showsProofsInFull = false;

/** Whether no bracket closes that has not opened. */
function isBalanced(pieces) {
  let depth = 0;
  return pieces.every((piece) => (depth += "([{".includes(piece) - ")]}".includes(piece)) >= 0);
}

/** A text with the whole words marked in which it differs from another, and at most so much of what is around them. */
function marked(text, other, context = Infinity) {
  const [own, its] = [text, other].map((it) => it.match(/[\p{L}\p{N}_]+|./gsu) ?? []);
  const shorter = Math.min(own.length, its.length);
  let [start, end] = [0, 0];
  while (start < shorter && own[start] === its[start]) start++;
  while (start + end < shorter && own.at(-1 - end) === its.at(-1 - end)) end++;
  // `fork(2), ` is what was taken from `[fork(2), fork(3)]`, although `2), fork(` would do as well.
  const canSlide = () => start > 0 && own[start - 1] === own.at(-1 - end);
  const isWhole = () => isBalanced(own.slice(start, own.length - end)) && (start === own.length - end || own[start] !== "(");
  while (canSlide() && !isWhole()) [start, end] = [start - 1, end + 1];
  const ranges = [[0, start], [start, own.length - end], [own.length - end]];
  const [before, changed, after] = ranges.map((range) => own.slice(...range).join(""));
  const lead = before.length > 2 * context ? "…" + Array.from(before).slice(-context).join("") : before;
  return [lead, changed && html("mark", {}, changed), after.length > 2 * context ? shortened(after, context) : after];
}

function changeView({ kind, text }) {
  return span(kind, { added: "+ ", removed: "- ", replaced: "" }[kind], text);
}

/** A step in one line. */
function stepView(step) {
  const changes = atlas.changes[steps[step].changes];
  const listed = changes.slice(0, LISTED_CHANGES).map((change) => [span("faint", " · "), changeView(change)]);
  const more = changes.length > LISTED_CHANGES && span("faint", " …");
  const calls = atlas.moves[steps[step].moves].flatMap((move) => move.call ?? []).join(", ");
  return span("", span(steps[step].action === null ? "faint" : "action", shortened(captionOf(step), 80)), listed, more, calls && span("faint", ` in ${shortened(calls, 40)}`));
}

function conclusionOf(parts) {
  const [first, second, third, target, after] = parts.map((place) => texts[place]);
  if (parts.length === 1) return first;
  if (parts.length === 3) return `${first}(${second}${atlas.hasStore ? `, ${third}` : ""})`;
  const context = showsProofsInFull ? Infinity : CONTEXT;
  const side = (term, store, otherTerm, otherStore) =>
    atlas.hasStore ? ["(", marked(term, otherTerm, context), ", ", marked(store, otherStore, context), ")"] : marked(term, otherTerm, context);
  const arrow = span("action", atlas.hasLabel ? ` -[${third}]-> ` : " --> ");
  return [side(first, second, target, after), arrow, side(target, after, first, second)];
}

/** A rule with its conclusion, above its premises. Those of a level that is closed are made when it is opened. */
function proofView(proof, levels) {
  const [rule, parts, premises] = atlas.proofs[proof];
  const line = [span("rule", texts[rule], ": "), conclusionOf(parts)];
  if (premises.length === 0) return html("div", { class: "proof code" }, line);
  const view = html("details", { class: "proof code" }, html("summary", {}, line));
  const open = (left) => view.append(...premises.map((premise) => proofView(premise, left)));
  view.open = levels > 0;
  if (view.open) open(levels - 1);
  else view.addEventListener("toggle", () => open(OPEN_LEVELS), { once: true });
  return view;
}

function arrivalView(step) {
  const { action, moves, changes, proof } = steps[step];
  const moved = atlas.moves[moves].map(({ source, target, rule, call }) =>
    html("p", { class: "code" }, `${source} --> ${target} `, span("faint", `[${rule}${call ? ` in ${call}` : ""}]`)),
  );
  const tree = () => (proof === null ? span("faint", "It is not on this page.") : proofView(proof, OPEN_LEVELS));
  const inFull = html("input", { id: "full", type: "checkbox" });
  inFull.checked = showsProofsInFull;
  inFull.addEventListener("change", () => {
    showsProofsInFull = inFull.checked;
    byId("proof").replaceChildren(tree());
  });
  return [
    html("h2", {}, action === null ? "The store was changed from outside" : "The step to it"),
    atlas.hasLabel && action !== null && html("p", { class: "code action" }, texts[action]),
    html("div", { id: "changes" }, moved, atlas.changes[changes].map((change) => html("p", { class: "code" }, changeView(change)))),
    action !== null && [html("h2", {}, "Its proof", html("label", {}, inFull, " in full")), html("div", { id: "proof" }, tree())],
  ];
}

/** What a state can do, or why it can do nothing. */
function prospectsView(state, take) {
  const { whole, error, obstacles = [] } = states[state];
  const row = (step) =>
    html("li", {}, html("button", { type: "button", class: "row", onclick: () => take(step) }, stepView(step), span("time", `#${steps[step].to}`)));
  const left = error === undefined ? "Steps of this state are left out of this page." : `Steps of this state are missing: ${texts[error]}`;
  return [
    outgoing[state].length > 0 && html("h2", {}, "Its next steps"),
    html("ol", { id: "next" }, outgoing[state].map(row)),
    !whole && html("p", { class: "replaced" }, left),
    obstacles.length > 0 && html("h2", {}, "What holds it up"),
    obstacles.map((place) => html("p", { class: "code" }, texts[place])),
  ];
}

/** `step` led to the state, unless it is undefined. `take` is called with a next step that is picked. */
function showDetails(state, step, take) {
  const earlier = step === undefined ? state : steps[step].from;
  const marks = [isDeadlock(state) && span("bad", " · deadlock"), predicatesOf(state).map((name) => span("good", ` · ${name}`))];
  byId("details").replaceChildren(
    html(
      "div",
      {},
      html("h2", { id: "state" }, `State #${state}`, marks),
      html("p", { id: "term", class: "code" }, marked(termOf(state), termOf(earlier))),
      atlas.hasStore && html("p", { id: "store", class: "code" }, marked(storeOf(state), storeOf(earlier))),
      prospectsView(state, take),
      step !== undefined && arrivalView(step),
    ),
  );
}
