// Swaps each cut's image for the same drawing, live: it zooms along its x axis, and reads its curves off.
"use strict";
const signed = (value) => value.toFixed(2).replace(/^-(?=0\.00$)/, "").replace("-", "−");
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function add(parent, tag, attributes = {}, text = "") {
  const child = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return child;
}

function enliven(image) {
  const bytes = Uint8Array.from(atob(image.src.split(",")[1]), (letter) => letter.charCodeAt(0));
  const svg = new DOMParser().parseFromString(new TextDecoder().decode(bytes), "image/svg+xml").documentElement;
  const holder = image.parentNode, area = svg.querySelector("[data-range]");
  image.replaceWith(svg);
  Object.entries({ role: "img", "aria-label": image.alt, tabindex: 0 }).forEach((pair) => svg.setAttribute(...pair));
  const [left, right] = area.dataset.range.split(" ").map(Number);
  const [width, height] = ["width", "height"].map((name) => Number(area.getAttribute(name)));
  const pixel = (angle) => ((angle - left) / (right - left)) * width;
  const curves = [...area.querySelectorAll("[data-name]")].map((line) => ({
    name: line.dataset.name,
    points: line.dataset.values.split(" ").map((pair) => pair.split(",").map(Number)),
  }));
  const step = curves[0].points[1][0] - curves[0].points[0][0];
  const nearest = (points, angle) => points.reduce((a, b) => (Math.abs(b[0] - angle) < Math.abs(a[0] - angle) ? b : a));
  const band = add(area, "rect", { height, fill: "#0b5cad22" });
  const cursor = add(area, "line", { y2: height, class: "cursor" });
  const tools = add(holder, "div", { class: "tools" });
  const readout = add(tools, "output", {}, "Point or tap to read levels. Drag across to zoom.");
  let low = left, high = right, at = 0, start = null;

  function read(angle) {
    at = nearest(curves[0].points, clamp(angle, low, high))[0];
    Object.entries({ x1: pixel(at), x2: pixel(at), stroke: "#1b2430" }).forEach((pair) => cursor.setAttribute(...pair));
    const levels = curves.map(({ name, points }) => [name, ...nearest(points, at)])
      .filter(([, x]) => Math.abs(x - at) < step / 2).map(([name, , level]) => `${name} ${signed(level)}\u00a0dB`);
    readout.textContent = [`θ = ${signed(at)}°`, ...levels].join(" · ");
  }

  function show(middle, wanted) {
    const span = clamp(wanted, 8 * step, right - left);
    low = clamp(middle - span / 2, left, right - span);
    high = low + span;
    area.setAttribute("preserveAspectRatio", "none");
    area.setAttribute("viewBox", `${pixel(low)} 0 ${pixel(high) - pixel(low)} ${height}`);
    const [ticks, grid] = [".x-ticks", ".x-grid"].map((name) => svg.querySelector(name));
    ticks.replaceChildren();
    grid.replaceChildren();
    const spacing = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30].find((each) => span / each <= 8);
    for (let count = Math.ceil(low / spacing); count * spacing <= high + 1e-9; count++) {
      const angle = Number((count * spacing).toFixed(2)), x = ((angle - low) / span) * width;
      add(grid, "line", { x1: pixel(angle), x2: pixel(angle), y2: height, stroke: "#e6eaee" });
      add(ticks, "line", { x1: x, x2: x, y1: height, y2: height + 4, stroke: "#98a2ae" });
      add(ticks, "text", { x, y: height + 18, "text-anchor": "middle", fill: "#1b2430" }, `${angle}`.replace("-", "−"));
    }
  }

  function angleOf(event) {
    const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(area.parentNode.getScreenCTM().inverse());
    return low + clamp(x / width, 0, 1) * (high - low);
  }

  function release() {
    start = null;
    band.setAttribute("width", 0);
  }

  svg.onpointerdown = (event) => {
    svg.setPointerCapture(event.pointerId);
    read((start = angleOf(event)));
  };
  svg.onpointermove = (event) => {
    read(angleOf(event));
    if (start === null) return;
    band.setAttribute("x", pixel(Math.min(start, at)));
    band.setAttribute("width", Math.abs(pixel(at) - pixel(start)));
  };
  svg.onpointerup = (event) => {
    const end = angleOf(event), span = Math.abs(end - start);
    if (start !== null && span > (high - low) / 40) show((start + end) / 2, span);
    release();
  };
  svg.onpointercancel = release;
  svg.onkeydown = (event) => {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    if (at + way * step < low || at + way * step > high) show(at, high - low);
    read(at + way * step);
  };
  for (const [text, title, factor] of [["+", "Zoom in", 0.5], ["−", "Zoom out", 2], ["Reset", "Reset", Infinity]]) {
    const button = add(tools, "button", { type: "button", "aria-label": title }, text);
    button.onclick = () => show(clamp(at, low, high), (high - low) * factor);
  }
}

document.querySelectorAll("img.cut").forEach(enliven);
