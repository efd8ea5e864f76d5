// The data of the page, as `atlas.rs` describes it, and questions about it. States and steps go by their numbers.

const atlas = JSON.parse(document.getElementById("data").textContent);
const { states, steps, texts } = atlas;

/** By state, its steps. A change of the store from outside is none. */
const outgoing = states.map(() => []);
steps.forEach((step, number) => step.action !== null && outgoing[step.from].push(number));

const termOf = (state) => texts[states[state].term];
const storeOf = (state) => texts[states[state].store];
const predicatesOf = (state) => (states[state].predicates ?? []).map((place) => texts[place]);
const isDeadlock = (state) => states[state].whole && !states[state].predicates && outgoing[state].length === 0;
const showState = (term, store) => (atlas.hasStore ? `(${term}, ${store})` : term);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** A text of at most so many characters. */
function shortened(text, length) {
  const letters = Array.from(text.slice(0, 2 * length + 2));
  return letters.length > length ? letters.slice(0, length - 1).join("") + "…" : text;
}

/** The action of a step, or in a language without labels the part that moved. */
function captionOf(step) {
  const { action, moves } = steps[step];
  if (action === null) return "the store changes";
  return atlas.hasLabel ? texts[action] : atlas.moves[moves].map((move) => move.source).join(", ") || "step";
}

/** The states in order of their distance from the starts, and by state the last step of a shortest path to it. */
const nearest = (() => {
  const order = [...new Set(atlas.runs.map((run) => run.start))];
  const arrival = new Map(order.map((state) => [state, null]));
  const reach = (step) => {
    if (arrival.has(steps[step].to)) return;
    arrival.set(steps[step].to, step);
    order.push(steps[step].to);
  };
  let done = 0;
  const spread = () => {
    while (done < order.length) outgoing[order[done++]].forEach(reach);
  };
  spread();
  // What only a change of the store leads to comes last.
  for (const step of atlas.runs.flatMap((run) => run.steps)) {
    reach(step);
    spread();
  }
  return { order, arrival };
})();

const deadlocks = nearest.order.filter(isDeadlock);

/** A path in the form of a run. */
function pathTo(state) {
  const way = [];
  for (let step; (step = nearest.arrival.get(state)) !== null; state = steps[step].from) way.push(step);
  const { skipped } = atlas.runs.find((run) => run.start === state);
  return { name: "path", start: state, skipped, steps: way.reverse(), times: [], cycle: null };
}

/** The state after so many steps of a run. */
const stateAt = (run, place) => (place === 0 ? run.start : steps[run.steps[place - 1]].to);

const plain = (text) => text.toLowerCase().replace(/\s+/g, "");
let plainTexts;

/**
 * The states, nearest first, whose term, store, predicates or actions have every word of the query. Letter case and the
 * spaces in those texts do not matter. Text in quotes is one word, and so is `x: 1`. `#12` is the state with that number.
 */
function search(query) {
  const numbered = /^\s*#(\d+)\s*$/.exec(query);
  if (numbered) return Number(numbered[1]) < states.length ? [Number(numbered[1])] : [];
  plainTexts ??= texts.map(plain);
  const phrases = query.replace(/([:,])\s+/g, "$1").matchAll(/"([^"]*)"|\S+/g);
  const words = Array.from(phrases, ([word, quoted]) => plain(quoted ?? word));
  const matches = words.map((word) => plainTexts.map((text) => text.includes(word)));
  return nearest.order.filter((state) => {
    const { term, store, predicates = [] } = states[state];
    const actions = atlas.hasLabel ? outgoing[state].map((step) => steps[step].action) : [];
    const places = [term, ...(atlas.hasStore ? [store] : []), ...predicates, ...actions];
    return matches.every((has) => places.some((place) => has[place]));
  });
}

/** Sets attributes, and adds children. A string becomes text and never markup. */
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}

const byId = (id) => document.getElementById(id);
const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const span = (kind, ...children) => html("span", { class: kind }, children);
