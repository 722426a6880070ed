// The report's 3D map. Its data comes from maps/scene.py. Names reach the page as text nodes only.
"use strict";
(async () => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const scene = byId("model");
  const FRAME_RADIUS = 0.0045; // the model is about 1 across
  const LARGE = 30000; // elements, above which speed matters more than smooth edges
  const HEAVY = 5000; // elements that can be turned without a graphics card
  const ALWAYS_SHOWN = ["section", "status", "utilisation", "governing_check", "governing_combination"];

  async function unpack(text, Type) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer());
    const [size, count] = [Type.BYTES_PER_ELEMENT, planes.length / Type.BYTES_PER_ELEMENT];
    return new Type(planes.map((_, at) => planes[(at % size) * count + Math.floor(at / size)]).buffer);
  }

  async function field(name) {
    const packed = data.fields[name];
    packed.open ??= { ...packed, name, classes: await unpack(packed.classes, Uint8Array), values: await unpack(packed.values, Int32Array) };
    return packed.open;
  }

  function valueText({ names, values, decimals, unit }, cell) {
    if (names) return names[values[cell]];
    return values[cell] === data.blank ? "" : `${(values[cell] / 10 ** decimals).toFixed(decimals)} ${unit}`.trim();
  }

  function element(tag, text = "", className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  const points = await unpack(data.points, Float32Array);
  const corners = await unpack(data.corners, Int32Array);
  const outline = await unpack(data.outline, Int32Array);
  const cornerCounts = await unpack(data.cornerCounts, Uint8Array);
  const storeyOf = await unpack(data.storeyOf, Int32Array);
  const ids = JSON.parse(new TextDecoder().decode(await unpack(data.ids, Uint8Array)));
  const [status, kind, ...described] = await Promise.all(["status", "kind", ...ALWAYS_SHOWN].map(field));
  const pointCount = points.length / 3;
  const point = (index) => [0, 1, 2].map((axis) => points[axis * pointCount + index]);
  const corner = (cell, slot) => point(corners[slot * ids.length + cell]);
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const scaled = (vector, length) => vector.map((part) => (part * length) / (Math.hypot(...vector) || 1));

  // Triangles for the chosen cells. No two cells share a vertex, so that folds stay crisp.
  function triangles(chosen) {
    const mesh = { x: [], y: [], z: [], i: [], j: [], k: [], cells: [] };
    const add = (cell, vertices, faces) => {
      const first = mesh.x.length;
      for (const [x, y, z] of vertices) { mesh.x.push(x); mesh.y.push(y); mesh.z.push(z); }
      for (const [i, j, k] of faces) { mesh.i.push(first + i); mesh.j.push(first + j); mesh.k.push(first + k); mesh.cells.push(cell); }
    };
    const prism = [0, 1, 2, 3].flatMap((side) => [[side, (side + 1) % 4, side + 4], [(side + 1) % 4, ((side + 1) % 4) + 4, side + 4]]);
    const capped = [...prism, [0, 2, 1], [0, 3, 2], [4, 5, 6], [4, 6, 7]];
    const frameCount = cornerCounts.reduce((count, each) => count + (each === 2), 0);
    const many = frameCount > 10000;
    const radius = FRAME_RADIUS * Math.min(1, Math.cbrt(2000 / frameCount));
    for (let cell = 0; cell < ids.length; cell++) {
      if (!chosen(cell)) continue;
      const vertices = Array.from({ length: cornerCounts[cell] }, (_, slot) => corner(cell, slot));
      if (vertices.length > 2) {
        add(cell, vertices, vertices.length === 4 ? [[0, 1, 2], [0, 2, 3]] : [[0, 1, 2]]);
        continue;
      }
      const along = scaled(vertices[1].map((part, axis) => part - vertices[0][axis]), 1);
      const u = scaled(cross(along, Math.abs(along[2]) > 0.9 ? [1, 0, 0] : [0, 0, 1]), radius);
      const v = cross(along, u);
      const ring = (end) => [[1, 1], [-1, 1], [-1, -1], [1, -1]].map(([a, b]) => end.map((part, axis) => part + a * u[axis] + b * v[axis]));
      add(cell, vertices.flatMap(ring), many ? prism : capped);
    }
    return mesh;
  }

  function outlines(chosen) {
    const lines = { x: [], y: [], z: [] };
    for (let edge = 0; edge < outline.length; edge += 3) {
      if (!chosen(outline[edge + 2])) continue;
      const [from, to] = [point(outline[edge]), point(outline[edge + 1])];
      ["x", "y", "z"].forEach((name, axis) => lines[name].push(from[axis], to[axis], null));
    }
    return lines;
  }

  function showLegend({ name, unit, colours, labels, edges, classes, isUtilisation }) {
    const present = new Set(classes);
    const rows = [element("b", unit ? `${name}, ${unit}` : name)];
    for (let index = labels.length - 1; index >= 0; index--) {
      const band = index >= 1 && index < edges.length;
      if (!band && !present.has(index) && !(isUtilisation && index === edges.length)) continue;
      const swatch = element("i");
      swatch.style.background = colours[index];
      rows.push(element("div", "", band ? "band" : ""));
      rows.at(-1).append(swatch, element("span", labels[index]));
      if (band && index === 1) {
        rows.push(element("div", "", "band"));
        rows.at(-1).append(element("i"), element("span", edges[0]));
      }
    }
    byId("legend").replaceChildren(...rows);
  }

  function showTip(cell) {
    const list = element("dl");
    for (const each of new Set([shown.field, ...described])) {
      if (valueText(each, cell)) list.append(element("dt", each.name), element("dd", valueText(each, cell)));
    }
    byId("tip").replaceChildren(element("b", `${valueText(kind, cell)} ${ids[cell]}`), list);
    byId("tip").hidden = false;
  }

  // Equal scales on all axes, round what is shown.
  function layoutFor(inStorey) {
    const [low, high] = [[1, 1, 1], [-1, -1, -1]];
    for (let slot = 0; slot < corners.length; slot++) {
      if (!inStorey(slot % ids.length)) continue;
      point(corners[slot]).forEach((part, axis) => { low[axis] = Math.min(low[axis], part); high[axis] = Math.max(high[axis], part); });
    }
    const spans = low.map((part, axis) => high[axis] - part + 0.04);
    const [x, y, z] = scaled(spans, 1.7 - Math.min(Math.max(scaled(spans, 1)[2] - 0.5, 0) * 2, 0.5)); // tall needs more room
    const axis = (index) => ({ visible: false, showspikes: false, range: [low[index] - 0.02, high[index] + 0.02] });
    const camera = { eye: { x: -0.85, y: -1.5, z: 0.85 }, center: { x: 0, y: 0, z: -0.1 } };
    return {
      margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, uirevision: "kept",
      scene: { xaxis: axis(0), yaxis: axis(1), zaxis: axis(2), aspectmode: "manual", aspectratio: { x, y, z }, dragmode: "turntable", camera },
    };
  }

  const shown = {};
  async function draw() {
    const [storey, onlyTrouble] = [Number(byId("storey").value), byId("trouble").checked];
    shown.field = await field(byId("field").value);
    if (shown.storey !== storey || shown.onlyTrouble !== onlyTrouble) {
      const inStorey = (cell) => storey < 0 || storeyOf[cell] === storey;
      const inTrouble = (cell) => !["pass", "excluded"].includes(valueText(status, cell));
      const mesh = triangles((cell) => inStorey(cell) && (!onlyTrouble || inTrouble(cell)));
      Object.assign(shown, { storey, onlyTrouble, mesh, lines: outlines(inStorey), layout: layoutFor(inStorey) });
    }
    const { cells, ...geometry } = shown.mesh;
    const { colours, classes } = shown.field;
    const surface = {
      type: "mesh3d", ...geometry, hoverinfo: "none", showscale: false, flatshading: true, visible: cells.length > 0,
      intensity: cells.map((cell) => classes[cell] + 0.5), intensitymode: "cell", cmin: 0, cmax: colours.length,
      colorscale: colours.flatMap((colour, index) => [[index / colours.length, colour], [(index + 1) / colours.length, colour]]),
      lighting: { ambient: 0.8, diffuse: 0.25, specular: 0, fresnel: 0, facenormalsepsilon: 0, vertexnormalsepsilon: 0 },
    };
    const edges = { type: "scatter3d", mode: "lines", ...shown.lines, hoverinfo: "skip", line: { color: "#3c4655", width: 1.5 } };
    const buttons = [["zoom3d", "pan3d", "tableRotation", "resetCameraLastSave3d", "toImage"]];
    const config = { responsive: true, displaylogo: false, modeBarButtons: buttons, plotGlPixelRatio: ids.length > LARGE ? 1 : 2 };
    const layout = { ...shown.layout, scene: { ...shown.layout.scene, camera: scene.layout?.scene.camera ?? shown.layout.scene.camera } };
    await Plotly.react(scene, [surface, edges], layout, config);
    showLegend(shown.field);
    byId("tip").hidden = true;
    byId("message").textContent = cells.length ? "" : "Nothing here fails or lacks a verdict.";
    scene.dataset.shown = `${shown.field.name} ${new Set(cells).size}`;
  }

  // Without a graphics card a large model takes a second a frame, so only its outlines are drawn while it is dragged.
  // Hiding a trace through Plotly rebuilds it, which takes longer still. If Plotly's insides change, this does nothing.
  function outlinesWhileDragging(down) {
    const surface = scene._fullLayout?.scene?._scene?.glplot?.objects?.find((object) => object.triangleCount > 2 * HEAVY);
    if (!surface || !shown.lines.x.length || down.target.tagName !== "CANVAS") return;
    const { triangleCount } = surface;
    const hide = () => { surface.triangleCount = 0; };
    const restore = () => {
      Object.assign(surface, { triangleCount, dirty: true });
      ended.abort();
    };
    const ended = new AbortController();
    addEventListener("pointermove", hide, { capture: true, signal: ended.signal });
    for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, restore, { signal: ended.signal });
  }

  const gl = document.createElement("canvas").getContext("webgl");
  if (!gl) return;
  const renderer = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  if (/swiftshader|llvmpipe|software|basic render/i.test(renderer)) scene.addEventListener("pointerdown", outlinesWhileDragging, true);
  // Printing copies the canvas, which WebGL clears unless it is told to keep it. Plotly has no option for that.
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (type, options) {
    return getContext.call(this, type, { ...options, preserveDrawingBuffer: true });
  };
  await draw();
  for (const id of ["field", "storey", "trouble"]) byId(id).addEventListener("change", draw);
  scene.on("plotly_hover", ({ points: [hit] }) => hit.curveNumber === 0 && showTip(shown.mesh.cells[hit.pointNumber]));
  scene.on("plotly_unhover", () => { byId("tip").hidden = true; });
  // The wheel scrolls the page, unless Ctrl is held.
  byId("stage").addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
  addEventListener("beforeprint", () => {
    const live = scene.querySelector("canvas");
    Object.assign(byId("still"), { width: live.width, height: live.height }).getContext("2d").drawImage(live, 0, 0);
  });
})();
