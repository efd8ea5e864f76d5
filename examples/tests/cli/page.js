// What a reader does on a page. Each scenario uses only the document, and throws if that is not as it should be.

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const text = (selector) => one(selector).textContent;
const click = (target) => (target instanceof Element ? target : one(target)).dispatchEvent(new MouseEvent("click", { bubbles: true }));
const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const nodes = () => all("#graph .node").length;

function type(query) {
  one("#search").value = query;
  one("#search").dispatchEvent(new Event("input"));
}

function expect(found, wanted) {
  if (!(wanted instanceof RegExp ? wanted.test(found) : found === wanted)) throw new Error(`found ${found}, not ${wanted}`);
}

/** The current state must be in the picture, and within sight. */
function expectInSight() {
  const [box, frame] = [one("#graph .current"), one("#graph")].map((it) => it.getBoundingClientRect());
  expect(box.width > 0 && box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom, true);
}

function report(scenario) {
  const errors = [];
  addEventListener("error", (event) => errors.push(event.message));
  try {
    scenario();
  } catch (error) {
    errors.push(error.stack);
  }
  document.head.replaceChildren();
  document.documentElement.replaceChildren(Object.assign(document.createElement("body"), { textContent: errors.join("\n") || "passed" }));
}

function dining() {
  expect(text("#about"), /states: 1363, transitions: 4930, deadlocks: 1/);
  expect(text("#notes"), "");
  expect(all("#trace .row").length, 6);
  click("#forward");
  press("ArrowRight");
  expect(text("#store"), "[fork(2), fork(3), fork(4)]");
  expect(text("#changes"), "get(fork(1)) --> eps [get in Phil(1)]- fork(1)");
  expect(text("#term mark"), /^eps ; get\(fork\(2\)\)/);
  expect(all("#proof .rule").map((it) => it.textContent).join(""), "par_left: par_left: par_left: par_right: named: seq_first: get: ");
  expect(text("#proof"), /…/);
  expect(all("#proof mark").at(-2).textContent, "fork(1), ");
  one("#full").click();
  expect(text("#proof"), /^[^…]*$/);
  click("#back");
  expect(text("#state"), "State #1");

  const before = nodes();
  click("#unfold");
  expect(nodes() > before, true);
  click("#fold");
  expect(nodes(), before);
  const other = all("#graph .node").at(-1);
  click(other);
  expect(text("#state"), `State #${other.dataset.state}`);
  expect(text("#tabs [aria-current=true]"), "path");
  click("#next .row");
  expect(all("#trace .row").length, 4);
  expectInSight();

  click("#deadlock");
  expect(text("#state"), /deadlock/);
  expect(text("#details"), /get\(fork\(1\)\): needs fork\(1\) in \[\]/);
  const around = nodes();
  click("#unfold");
  expect(nodes() > around, true);
  type('"Phil(0) || Phil(1) || Phil(2) || Phil(3) || Phil(4)" [fork(0), fork(1)');
  expect(text("#results .remark"), "2 states on this page");
  type("[FORK(0), fork(4)]");
  click("#results .row");
  expect(text("#store"), "[fork(0), fork(4)]");
  expect(all("#trace .row").length, 4);
  type("spoon");
  expect(text("#results"), "0 states on this page");
}

function cycle() {
  expect(text("#trace"), /a.*and then for ever:.*c.*d/);
  press("End");
  click("#forward");
  expect(text("#term"), "d.L");
  expect(one("#deadlock").disabled, true);
}

function difference() {
  expect(all("#tabs button").map((it) => it.textContent).join(), "first,second");
  click(all("#tabs button")[1]);
  expect(text("#trace"), /tell\(a\).*the store changes · - a.*nask\(a\)/);
  press("End");
  expect(text("#state"), /done/);
}

function longRun() {
  press("End");
  expect(text("#trace [aria-current=true]"), /^10000c in L[45]\d{3}/);
  expect(all("#trace .row").length < 400, true);
}

function hostile() {
  const name = "\x3c/script>\x3c!--<img src=x onerror=window.attacked=1>{{page.js}}&amp;";
  click("#forward");
  type("<img");
  for (const part of ["#about", "#proof", "#results", "#graph", "#trace"]) expect(text(part).includes(name), true);
  expect(all("img").length + all("script").length, 4);
  expect(window.attacked, undefined);
}

function large() {
  expect(text("#notes"), "");
  expect(text("#shown"), /of 10,000 states/);
  for (let layer = 0; layer < 7; layer++) click("#unfold");
  expect(text("#shown"), /^120 of 10,000 states; no room for/);
  expectInSight();
  type("C(0,3) C(1,9) C(2,0) C(3,7)");
  expect(text("#results .remark"), "1 state on this page");
  click("#results .row");
  expect(all("#trace .row").length, 20);
  expect(text("#proof"), /prefix: /);
  click("#deadlock");
  expect(text("#trace [aria-current=true]"), /^36/);
  expectInSight();
}

function cut() {
  expect(text("#notes"), /Steps of \d+ of the 6\d states on this page are left out/);
  type("#59");
  click("#results .row");
  expect(text("#details"), /Steps of this state are left out/);
}
