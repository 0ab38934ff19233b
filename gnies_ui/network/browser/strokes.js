// Edges arrive routed round the nodes, as paths that vis-network's own edges cannot follow.

function tracePath(context, points) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
}

function paintStroke(context, { path, head, width, style }, colours) {
  const colour = style.colour === "ink" ? colours.ink : style.colour;
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  context.setLineDash(style.dashes);
  tracePath(context, path);
  context.stroke();
  context.setLineDash([]);
  if (head.length === 0) return;
  Object.assign(context, { fillStyle: style.hollow ? colours.paper : colour, lineWidth: 1.5 });
  tracePath(context, head);
  context.closePath();
  context.fill();
  context.stroke();
}

function paintHalo(context, { path, head, width }, colours) {
  context.save();
  Object.assign(context, { strokeStyle: colours.accent, lineWidth: width + 11, lineCap: "round" });
  context.globalAlpha = 0.3;
  tracePath(context, [...path, ...head.slice(0, 1)]);
  context.stroke();
  context.restore();
}

function paintLabel(context, { label, middle }, colours) {
  Object.assign(context, {
    font: `13px ${colours.font}`,
    textAlign: "center",
    textBaseline: "middle",
    strokeStyle: colours.paper,
    fillStyle: colours.ink,
    lineWidth: 6,
  });
  context.strokeText(label, ...middle);
  context.fillText(label, ...middle);
}

function distanceToStroke({ x, y }, { path, head }) {
  const points = [...path, ...head.slice(0, 1)];
  const distances = points.slice(1).map(([bx, by], k) => {
    const [ax, ay] = points[k];
    const [dx, dy] = [bx - ax, by - ay];
    const along = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.max(0, Math.min(1, along));
    return Math.hypot(x - ax - share * dx, y - ay - share * dy);
  });
  return Math.min(...distances);
}

function legendEntries(film, colours) {
  const entries = film.legend.map((stroke) => {
    const sample = element("canvas", { width: 72, height: 36 });
    const context = sample.getContext("2d");
    context.setTransform(2, 0, 0, 2, 2, 18);
    paintStroke(context, stroke, colours);
    return element("span", {}, sample, stroke.style.legend);
  });
  if (film.targetLegend) {
    const { fill, border } = film.nodeStyles.target;
    const sample = element("i", { style: `background: ${fill}; border-color: ${border}` });
    entries.push(element("span", {}, sample, film.targetLegend));
  }
  return entries;
}
