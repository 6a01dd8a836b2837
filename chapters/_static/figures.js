// Draws the figures and explorers that lifeest/display/page.py writes into a page.
// Python has computed every state and placed every vertex; this only scales them to the screen.
(() => {
  "use strict";

  const FONT = 12;
  const LINE = 14;
  const MARKERS = {
    o: "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    x: "m-3.5-3.5l7 7m0-7l-7 7",
    "^": "m0-4.2l3.8 7h-7.6z",
    s: "m-3.3-3.3h6.6v6.6h-6.6z",
    D: "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
    "+": "m-4.5 0h9m-4.5-4.5v9",
  };
  const HATCHES = {
    "//": "M0 8L8 0",
    "..": "M3 4h2",
    "\\\\": "M0 0L8 8",
    xx: "M0 8L8 0M0 0L8 8",
    "--": "M0 4h8",
  };
  const ruler = document.createElement("canvas").getContext("2d");
  let lastId = 0;
  const newId = () => `lifeest-${++lastId}`;

  // Strings among the children become text nodes, so a label is never read as markup.
  function fill(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children);
    return node;
  }
  const html = (tag, attributes, ...children) =>
    fill(document.createElement(tag), attributes, children);
  const svg = (tag, attributes, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

  const widest = (lines) => Math.max(0, ...lines.map((line) => ruler.measureText(line).width));

  function wrap(text, width) {
    const lines = [];
    for (const word of text.split(/\s+/)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && widest([longer]) <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  function label(lines, x, y, attributes) {
    const spans = lines.map((line, i) => svg("tspan", { x, y: y + i * LINE }, line));
    return svg("text", attributes, ...spans);
  }

  // Coordinates come as differences, with null for a gap.
  function runs(dx, dy, toX, toY) {
    const all = [[]];
    let [x, y] = [0, 0];
    dx.forEach((step, i) => {
      if (step === null) all.push([]);
      else all.at(-1).push(`${toX((x += step)).toFixed(1)} ${toY((y += dy[i])).toFixed(1)}`);
    });
    return all.filter((run) => run.length);
  }

  function shape([kind, [colour, dash, marker, hatch]], vertices) {
    const group = svg("g", { class: `lifeest-${kind}`, stroke: colour, fill: "none" });
    if (kind === "points") {
      const d = vertices
        .flat()
        .map((point) => `M${point}${MARKERS[marker]}`)
        .join("");
      group.append(svg("path", { d, fill: "o^".includes(marker) ? colour : "none" }));
    } else if (kind === "area" || kind === "bars") {
      const d = vertices.map((run) => `M${run.join("L")}Z`).join("");
      const opacity = kind === "area" ? 0.18 : hatch ? 0.4 : 0.8;
      group.append(svg("path", { d, fill: colour, "fill-opacity": opacity }));
      if (hatch) {
        const id = newId();
        const tile = { id, width: 8, height: 8, patternUnits: "userSpaceOnUse" };
        group.append(
          svg("pattern", tile, svg("path", { d: HATCHES[hatch] })),
          svg("path", { d, fill: `url(#${id})`, stroke: "none" }),
        );
      }
    } else {
      const width = kind === "curve" ? 2.2 : 1.4;
      const dashes = kind === "rule" ? "" : dash.map((length) => length * width).join(" ");
      const d = vertices.map((run) => `M${run.join("L")}`).join("");
      group.append(svg("path", { d, "stroke-width": width, "stroke-dasharray": dashes || "none" }));
    }
    return group;
  }

  // Names wrap, or turn on their side if they still collide. Numbers are thinned out.
  function bottomLabels(axis, toX, width) {
    const xs = axis.ticks.map(([place]) => toX(place));
    const room = Math.min(width, ...xs.slice(1).map((x, i) => Math.abs(x - xs[i])));
    const texts = axis.ticks.map(([, text]) => wrap(text, room - 6));
    const named = axis.ticks.some(([, text]) => !/^[−\d.,e%]+$/.test(text));
    if (named && widest(texts.flat()) > room - 3) {
      const names = axis.ticks.map(([, text]) => text);
      const turned = (x) => ({ "text-anchor": "end", transform: `rotate(-90 ${x} 0)` });
      return [
        names.map((name, i) => label([name], xs[i] - 6, 4, turned(xs[i]))),
        widest(names) + 10,
      ];
    }
    const clear = (i, j) => Math.abs(xs[i] - xs[j]) > (widest(texts[i]) + widest(texts[j])) / 2 + 2;
    let stride = 1;
    while (xs.some((_, i) => i % stride === 0 && i >= stride && !clear(i, i - stride))) stride++;
    const nodes = texts
      .map((lines, i) => label(lines, xs[i], 16, { "text-anchor": "middle" }))
      .filter((_, i) => i % stride === 0);
    return [nodes, 8 + LINE * Math.max(1, ...texts.map((lines) => lines.length))];
  }

  function chart({ x, y }, layers, alt, width, steps) {
    const names = y.ticks.map(([, text]) => wrap(text, 0.36 * width));
    const left = Math.max(30, Math.ceil(widest(names.flat())) + 8);
    const [top, right] = [8, width - 21];
    const rows =
      Math.min(names.length, 60) * (6 + LINE * Math.max(1, ...names.map((n) => n.length)));
    const bottom = top + Math.max(Math.min(290, Math.max(200, 0.5 * width)), rows);
    const toX = (place) => left + ((right - left) * place) / steps;
    const toY = (place) => bottom - ((bottom - top) * place) / steps;
    const [under, depth] = bottomLabels(x, toX, width);
    const beside = y.ticks.map(([place], i) => {
      const middle = toY(place) + 4 - (LINE * (names[i].length - 1)) / 2;
      return label(names[i], left - 6, middle, { "text-anchor": "end" });
    });
    const grid = [
      ...x.ticks.map(([place]) => `M${toX(place)} ${top}V${bottom}`),
      ...y.ticks.map(([place]) => `M${left} ${toY(place)}H${right}`),
    ];
    const clip = newId();
    const inside = { x: left, y: top - 1, width: right - left, height: bottom - top + 2 };
    const marks = layers.map(([style, dx, dy]) => {
      const node = shape(style, runs(dx, dy, toX, toY));
      if (style[0] !== "points") node.setAttribute("clip-path", `url(#${clip})`);
      return node;
    });
    return svg(
      "svg",
      {
        viewBox: `0 0 ${width} ${bottom + depth}`,
        role: "img",
        "aria-label": alt,
        "font-size": FONT,
      },
      svg("clipPath", { id: clip }, svg("rect", inside)),
      svg("path", { class: "lifeest-grid", d: grid.join("") }),
      svg("path", { class: "lifeest-axes", d: `M${left} ${top}V${bottom}H${right}` }),
      svg("g", { class: "lifeest-xticks", transform: `translate(0 ${bottom})` }, ...under),
      svg("g", { class: "lifeest-yticks" }, ...beside),
      svg("g", { class: "lifeest-marks" }, ...marks),
    );
  }

  function legendEntry(name, styles) {
    const box = ["1 1", "33 1", "33 13", "1 13"];
    const samples = { points: ["17 7"], area: box, bars: box };
    const keys = styles.map((style) => shape(style, [samples[style[0]] ?? ["0 7", "34 7"]]));
    return html(
      "span",
      {},
      svg("svg", { width: 34, height: 14, "aria-hidden": true }, ...keys),
      name,
    );
  }

  function panel({ parts, steps }, [axes, legend, title, readout, alt, layers], width) {
    const look = (indices) => indices.map((index) => parts[index]);
    const entries = parts[legend].map(([name, styles]) => legendEntry(name, look(styles)));
    return html(
      "div",
      { class: "lifeest-panel" },
      html("div", { class: "lifeest-title" }, parts[title]),
      html("div", { class: "lifeest-ylabel" }, parts[axes].y.label),
      chart(parts[axes], layers.map(look), parts[alt], width, steps),
      html("div", { class: "lifeest-xlabel" }, parts[axes].x.label),
      html("div", { class: "lifeest-legend" }, ...entries),
      html("div", { class: "lifeest-readout" }, parts[readout]),
    );
  }

  function slider({ label, names, start }, moved) {
    const id = newId();
    const input = html("input", { id, type: "range", min: 0, max: names.length - 1, value: start });
    const shown = html("span", { "aria-hidden": true });
    const name = () => {
      shown.textContent = names[input.value];
      input.setAttribute("aria-valuetext", names[input.value]);
    };
    name();
    input.addEventListener("input", () => (name(), moved()));
    return html(
      "div",
      { class: "lifeest-slider" },
      html("label", { for: id }, label),
      shown,
      input,
    );
  }

  function mount(figure) {
    const data = JSON.parse(figure.querySelector("script").textContent);
    const sliders = data.sliders.map((one) => slider(one, moved));
    const controls = html("div", { class: "lifeest-sliders" }, ...sliders);
    const inputs = [...controls.querySelectorAll("input")];
    const panels = html("div", { class: "lifeest-panels" });
    const spoken = html("div", { class: "lifeest-spoken", "aria-live": "polite" });
    let width = 0;

    function draw() {
      const index = inputs.reduce((sum, input) => sum * (+input.max + 1) + +input.value, 0);
      const state = data.states[index];
      const columns = state.length > 1 && width >= 560 ? 2 : 1;
      const each = (width - 16 * (columns - 1)) / columns;
      ruler.font = `${FONT}px ${getComputedStyle(figure).fontFamily}`;
      panels.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
      panels.replaceChildren(...state.map((one) => panel(data, one, each)));
    }

    // A screen reader announces changes only within an element that stays in the page.
    function moved() {
      draw();
      const readouts = [...panels.querySelectorAll(".lifeest-readout")];
      spoken.textContent = readouts.map((readout) => readout.textContent).join(" ");
    }

    // A figure in a closed fold has no width yet, and is redrawn when it opens.
    function resize() {
      const now = panels.clientWidth || width || 600;
      if (now !== width) {
        width = now;
        draw();
      }
    }
    figure.append(html("div", { class: "lifeest-drawing" }, controls, panels, spoken));
    figure.classList.add("lifeest-drawn");
    resize();
    new ResizeObserver(() => requestAnimationFrame(resize)).observe(panels);
  }

  document.querySelectorAll(".lifeest-figure").forEach(mount);
})();
