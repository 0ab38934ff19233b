const LARGEST_SCALE = 1.25;
const LEGIBLE_SCALE = 0.75;
const PADDING = 18;
const FADE_MILLISECONDS = 300;
const PICKING_PIXELS = 9;
const NO_MARGIN = { top: 0, right: 0, bottom: 0, left: 0 }; // a bare 0 hides the nodes

// One graph: vis-network holds the nodes' labels, the camera and the gestures.
class GraphView {
  constructor() {
    this.canvas = element("div", { class: "gnies-canvas", role: "img" });
    this.legend = element("div", { class: "gnies-legend" });
    const zoom = element(
      "div",
      { class: "gnies-zoom" },
      button("Zoom in", icon("M3 8h10M8 3v10"), () => this.zoom(1.3)),
      button("Zoom out", icon("M3 8h10"), () => this.zoom(1 / 1.3)),
      button("Fit the graph", icon("M3 3h10v10H3zM7 8h2"), () => this.fit()),
      button("Full screen", icon("M9 3h4v4M13 3 3 13M3 9v4h4"), () => this.toggleFullScreen()),
    );
    const stage = element("div", { class: "gnies-stage" }, this.canvas, zoom);
    this.root = element("div", { class: "gnies-view" }, stage, this.legend);
    this.nodes = new vis.DataSet();
    this.network = new vis.Network(this.canvas, { nodes: this.nodes }, {
      autoResize: false,
      physics: false,
      interaction: { zoomView: false, selectable: false }, // the wheel scrolls the page
      nodes: { shape: "box", margin: NO_MARGIN, color: "transparent", borderWidth: 0, chosen: false },
    });
    this.edges = [];
    this.selected = [];
    this.listen();
  }

  listen() {
    this.network.on("beforeDrawing", (context) => this.paint(context));
    this.network.on("afterDrawing", (context) => this.paintBadges(context));
    this.network.on("dragStart", ({ nodes }) => (this.dragged = nodes[0]));
    this.network.on("dragEnd", () => this.drop());
    this.network.on("click", ({ pointer }) => this.onClick?.(this.pick(pointer.DOM)));
    this.canvas.addEventListener("pointermove", (event) => {
      this.hover(this.pick({ x: event.offsetX, y: event.offsetY }));
    });
    this.canvas.addEventListener("pointerleave", () => this.hover([]));
    this.canvas.addEventListener("wheel", (event) => this.pinch(event), { passive: false });
    // A change of theme does not rerun the script; it shows as a transition of the colour.
    this.canvas.addEventListener("transitionend", () => this.recolour());
    this.resizing = new ResizeObserver(() => this.aim());
    this.resizing.observe(this.canvas);
  }

  load(film) {
    const layoutOf = (shown) => JSON.stringify(shown?.nodes.map(({ label, box }) => [label, box]));
    const moved = layoutOf(film) !== layoutOf(this.film);
    const sought = film.found !== this.film?.found || film.zoomToFound !== this.film?.zoomToFound;
    const keepCamera = this.dropped && this.inSight(film.nodes[this.dragged]);
    this.film = film;
    this.hovered = [];
    this.edges = [];
    if (moved || this.dropped) this.nodes.clear();
    this.dropped = false;
    this.dragged = undefined;
    this.network.setOptions({ interaction: { dragNodes: film.draggable } });
    this.recolour();
    if (!keepCamera && (moved || sought || !this.zoomed)) this.aim();
  }

  show(frameNumber, fade = false) {
    const { edges, targets, selected } = this.film.frames[frameNumber];
    this.selected = selected;
    this.settled = new Set(this.edges);
    this.shownAt = fade ? performance.now() : -Infinity;
    this.edges = edges.map((number) => this.film.edges[number]);
    this.nodes.update(this.film.nodes.map((node, id) => this.visNode(node, id)));
    this.targets = targets;
    const names = targets.map((id) => this.film.nodes[id].name).join(", ") || "none";
    const titles = this.edges.map((edge) => edge.spoken).join("; ") || "none";
    const changes = this.film.badges.map(({ node }) => this.film.nodes[node].title).join("; ");
    const nodes = changes ? `Changes: ${changes}` : `Targets: ${names}`;
    this.canvas.setAttribute("aria-label", `Graph. Edges: ${titles}. ${nodes}.`);
    this.network.redraw();
  }

  visNode({ label, box: [x, y, width, height] }, id) {
    return {
      id,
      x,
      y,
      label,
      font: { size: this.film.font.size, color: this.film.font.color, face: this.colours.font },
      widthConstraint: { minimum: width },
      heightConstraint: { minimum: height },
    };
  }

  paint(context) {
    if (!this.film || this.nodes.length !== this.film.nodes.length) return;
    const places = this.network.getPositions();
    this.paintEdges(context, places);
    this.film.nodes.forEach(({ outline, kind }, id) => {
      const style = this.film.nodeStyles[kind === "plain" && this.targets?.includes(id) ? "target" : kind];
      paintNode(context, outline, style, places[id].x, places[id].y);
    });
  }

  paintBadges(context) {
    if (!this.colours) return;
    const { badgeSize, color } = this.film.font;
    for (const { node, label, place: [x, y], outline, style } of this.film.badges) {
      if (node === this.dragged) continue;
      paintNode(context, outline, style, x, y);
      const font = `${badgeSize}px ${this.colours.font}`;
      Object.assign(context, { font, fillStyle: color, textAlign: "center", textBaseline: "alphabetic" });
      context.fillText(label, x, y + 0.35 * badgeSize);
    }
  }

  paintEdges(context, places) {
    context.save();
    const arrived = Math.min(1, (performance.now() - this.shownAt) / FADE_MILLISECONDS);
    const found = Number.isInteger(this.film.found) ? [this.film.found] : [];
    for (const ids of [found, this.selected, this.hovered]) this.paintEmphasis(context, ids, places);
    // The edges of the variable under the pointer, or of what was sought or clicked, stand out.
    const resting = this.film.zoomToFound && found.length ? found : this.onClick ? this.selected : [];
    const focus = this.hovered.length === 1 ? this.hovered : resting;
    for (const paint of [paintStroke, paintLabel]) {
      for (const edge of this.edges) {
        const inFocus = focus.every((id) => edge.ends.includes(id));
        context.globalAlpha = edge.opacity * (inFocus ? 1 : 0.3) * (this.settled.has(edge) ? 1 : arrived);
        paint(context, edge.ends.includes(this.dragged) ? stretched(edge, places) : edge, this.colours);
      }
    }
    context.restore();
    if (arrived < 1) this.fading = requestAnimationFrame(() => this.network.redraw());
  }

  paintEmphasis(context, ids, places) {
    if (ids.length === 1) {
      const [width, height] = this.film.nodes[ids[0]].box.slice(2);
      const { x, y } = places[ids[0]];
      const path = [[x - (width - height) / 2 - 3, y], [x + (width - height) / 2 + 3, y]];
      paintHalo(context, { path, head: [], width: height + 4 }, this.colours);
    }
    const edge = this.edgeBetween(ids);
    if (edge) paintHalo(context, edge, this.colours);
  }

  edgeBetween(ids) {
    const joining = this.edges.filter(({ ends }) => ends.every((end) => ids.includes(end)));
    return joining.find(({ ends }) => ends[0] === ids[0]) ?? joining[0];
  }

  // [variable], [source, end], or [] for the background.
  pick(pixel) {
    const node = this.network.getNodeAt(pixel);
    if (node !== undefined) return [node];
    const point = this.network.DOMtoCanvas(pixel);
    let [nearest, limit] = [[], PICKING_PIXELS / this.network.getScale()];
    for (const edge of this.edges) {
      const distance = distanceToStroke(point, edge);
      if (distance < limit) [nearest, limit] = [edge.ends, distance];
    }
    return nearest;
  }

  hover(ids) {
    if (String(ids) === String(this.hovered)) return;
    this.hovered = ids;
    const name = ids.length === 1 ? this.film.nodes[ids[0]].title : "";
    this.canvas.title = this.edgeBetween(ids)?.title ?? name;
    this.canvas.style.cursor = ids.length && this.onClick ? "pointer" : "";
    this.network.redraw();
  }

  // The server routes the edges round the node's new place, and sends the picture again.
  drop() {
    if (this.dragged === undefined || !this.film.draggable) {
      this.dragged = undefined;
      return;
    }
    this.dropped = true;
    this.onDrag({ node: this.dragged, ...this.network.getPosition(this.dragged) });
  }

  inSight(node) {
    if (!node) return false;
    const { x, y } = this.network.canvasToDOM({ x: node.box[0], y: node.box[1] });
    return x > 0 && y > 0 && x < this.canvas.clientWidth && y < this.canvas.clientHeight;
  }

  // The whole graph; or, where names would be too small to read, the variable that was sought.
  aim() {
    this.fit();
    const node = this.film?.zoomToFound && this.film.nodes[this.film.found];
    if (!node || this.network.getScale() >= LEGIBLE_SCALE) return;
    this.zoomed = true;
    this.network.moveTo({ position: { x: node.box[0], y: node.box[1] }, scale: 1 });
  }

  recolour() {
    this.colours = pageColours(this.canvas);
    this.legend.replaceChildren(...legendEntries(this.film, this.colours));
    this.network.redraw();
  }

  fit() {
    const { clientWidth, clientHeight } = this.canvas;
    if (!this.film || !clientWidth || !clientHeight) return;
    const [left, top, right, bottom] = this.film.bounds;
    const fitting = Math.min(clientWidth / (right - left + 2 * PADDING), clientHeight / (bottom - top + 2 * PADDING));
    this.zoomed = false;
    this.network.setSize(`${clientWidth}px`, `${clientHeight}px`);
    this.network.moveTo({
      position: { x: (left + right) / 2, y: (top + bottom) / 2 },
      scale: Math.min(fitting, LARGEST_SCALE * Math.max(1, clientHeight / 500)),
    });
    this.network.redraw();
  }

  zoom(factor) {
    this.zoomed = true;
    this.network.moveTo({ scale: Math.min(4, Math.max(0.05, this.network.getScale() * factor)) });
  }

  // Browsers report a pinch on a touchpad as the wheel with Ctrl.
  pinch(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.zoom(Math.exp(-Math.max(-25, Math.min(25, event.deltaY)) / 100));
  }

  toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else this.root.parentElement.requestFullscreen();
  }

  destroy() {
    cancelAnimationFrame(this.fading);
    this.resizing.disconnect();
    this.network.destroy();
  }
}
