// The picture of some states and the steps between them, which can be dragged and zoomed.

class Picture {
  /** More would take the layout too long, and could not be read. */
  static MAX_STATES = 120;
  static MAX_STEPS = 300;
  /** The characters in a line of a box or a caption, and the pixels that one takes. */
  static WIDTH = 30;
  static LETTER = 7.3;
  static LINE = 16;
  /** The steps of the runs, which the layout tries to keep straight. */
  static #TRACED = new Set(atlas.runs.flatMap((run) => run.steps));

  #element = byId("graph");
  #canvas = byId("canvas");
  #view = { x: 0, y: 0, scale: 1 };
  #layout;
  /** What has been laid out, as text. */
  #content;
  #hasDragged = false;
  #onPick;

  constructor(onPick) {
    this.#onPick = onPick;
    let grip = null;
    this.#element.addEventListener("pointerdown", (event) => {
      grip = { x: event.clientX, y: event.clientY, view: this.#view };
      this.#hasDragged = false;
    });
    addEventListener("pointerup", () => (grip = null));
    addEventListener("pointermove", (event) => {
      if (!grip) return;
      const [dx, dy] = [event.clientX - grip.x, event.clientY - grip.y];
      this.#hasDragged ||= Math.hypot(dx, dy) > 4;
      this.#look({ ...grip.view, x: grip.view.x + dx, y: grip.view.y + dy });
    });
    this.#element.addEventListener("wheel", (event) => this.#zoom(event), { passive: false });
  }

  /**
   * Draws the `shown` states. The steps in `walked` stand out, and those of the states in `unfolded` are drawn first if not
   * all can be. Gives the number of steps between shown states that are not drawn.
   */
  draw({ shown, current, walked, unfolded }) {
    const isShown = (step) => shown.has(steps[step].from) && shown.has(steps[step].to);
    const sources = [...new Set([current, ...unfolded, ...shown])];
    const between = [...new Set([...walked, ...sources.flatMap((state) => outgoing[state])])].filter(isShown);
    const drawn = between.slice(0, Picture.MAX_STEPS).sort((a, b) => a - b);
    const ordered = [...shown].sort((a, b) => a - b);
    const content = `${ordered};${drawn}`;
    if (content !== this.#content) [this.#content, this.#layout] = [content, Picture.#layOut(ordered, drawn)];
    const edges = this.#layout.edges().map((edge) => this.#edge(this.#layout.edge(edge), walked));
    this.#canvas.replaceChildren(...edges, ...ordered.map((state) => this.#node(state, shown, current)));
    return between.length - drawn.length;
  }

  /** Shows all that is drawn, if that leaves it at least so large, and otherwise what is around a state. */
  frame(state, minScale) {
    const [box, { width, height }] = [this.#element.getBoundingClientRect(), this.#layout.graph()];
    const scale = Math.max(minScale, Math.min(1, box.width / width, box.height / height));
    const centre = this.#layout.node(state);
    const offset = (room, size, at) =>
      size * scale <= room ? (room - size * scale) / 2 : Math.min(0, Math.max(room - size * scale, room / 2 - at * scale));
    this.#look({ x: offset(box.width, width, centre.x), y: offset(box.height, height, centre.y), scale });
  }

  #look(view) {
    this.#view = view;
    this.#canvas.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.scale})`);
  }

  #zoom(event) {
    event.preventDefault();
    const [box, { x, y, scale }] = [this.#element.getBoundingClientRect(), this.#view];
    const factor = Math.min(3, Math.max(0.03, scale * Math.exp(-event.deltaY / 500))) / scale;
    const [atX, atY] = [event.clientX - box.left, event.clientY - box.top];
    this.#look({ x: atX - (atX - x) * factor, y: atY - (atY - y) * factor, scale: scale * factor });
  }

  static #size(lines, margin) {
    const letters = Math.max(4, ...lines.map((line) => Array.from(line).length));
    return { width: letters * Picture.LETTER + 2 * margin, height: lines.length * Picture.LINE + margin };
  }

  /** Steps between the same two states are one edge. */
  static #layOut(ordered, drawn) {
    const layout = new dagre.graphlib.Graph();
    layout.setGraph({ nodesep: 16, edgesep: 12, ranksep: 34, marginx: 16, marginy: 16 });
    // The start of a long text is the same in most states, and would say nothing.
    const isShort = (part) => ordered.every((state) => part(state).length <= Picture.WIDTH);
    const parts = (atlas.hasStore ? [termOf, storeOf] : [termOf]).filter(isShort);
    for (const state of ordered) {
      const lines = parts.map((part) => part(state));
      layout.setNode(state, { lines, ...Picture.#size([`#${state} +00`, ...lines], 8) });
    }
    for (const step of drawn) {
      const { from, to } = steps[step];
      const all = [...(layout.edge(from, to)?.all ?? []), step];
      const caption = shortened(all.map(captionOf).join(", "), Picture.WIDTH);
      const weight = all.some((it) => Picture.#TRACED.has(it)) ? 8 : 1;
      layout.setEdge(from, to, { all, caption, weight, labelpos: "c", ...Picture.#size([caption], 0) });
    }
    dagre.layout(layout);
    return layout;
  }

  #svg(tag, attributes, ...children) {
    return filled(document.createElementNS(this.#element.namespaceURI, tag), attributes, children);
  }

  #edge({ all, caption, points, x, y }, walked) {
    const at = (point) => `${point.x} ${point.y}`;
    const middle = (a, b) => at({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
    const bends = points.slice(1, -1).map((point, place) => `Q${at(point)} ${middle(point, points[place + 2])}`);
    const kinds = { edge: true, walked: all.some((step) => walked.has(step)), outside: steps[all[0]].action === null };
    return this.#svg(
      "g",
      { class: Picture.#classes(kinds) },
      this.#svg("title", {}, all.map(captionOf).join("\n")),
      this.#svg("path", { d: `M${at(points[0])}${bends.join("")}L${at(points.at(-1))}` }),
      this.#svg("text", { x, y }, caption),
    );
  }

  #node(state, shown, current) {
    const { x, y, width, height, lines } = this.#layout.node(state);
    const hidden = new Set(outgoing[state].map((step) => steps[step].to).filter((target) => !shown.has(target))).size;
    const kinds = {
      node: true,
      current: state === current,
      first: atlas.runs.some((run) => run.start === state),
      deadlock: isDeadlock(state),
      holds: states[state].predicates,
      open: !states[state].whole,
    };
    const line = (text, place) =>
      this.#svg("text", { x, y: y + (place - lines.length / 2) * Picture.LINE, class: place ? "" : "title" }, text);
    return this.#svg(
      "g",
      { class: Picture.#classes(kinds), "data-state": state, onclick: () => this.#hasDragged || this.#onPick(state) },
      this.#svg("title", {}, showState(termOf(state), storeOf(state))),
      this.#svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 7 }),
      [`#${state}${hidden ? ` +${hidden}` : ""}`, ...lines].map(line),
    );
  }

  static #classes(kinds) {
    return Object.keys(kinds).filter((kind) => kinds[kind]).join(" ");
  }
}
