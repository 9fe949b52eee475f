// The map of report.html. viewer.c writes its data. Names only ever go in as text.
"use strict";
(async () => {
  const map = JSON.parse(document.getElementById("map").textContent);
  const section = document.getElementById("viewer");
  const [choice, reset, canvas, keys, readout] = ["select", "button", "canvas", ".keys", "output"]
    .map((selector) => section.querySelector(selector));
  const pen = canvas.getContext("2d");
  const NO_VALUE = -32768;
  const MOST_KEYS = 16;
  const MOST_LABELS = 40;

  async function unpack(layer) {
    const packed = Uint8Array.from(atob(layer.data), (c) => c.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const count = map.width * map.height;
    layer.values = new Int16Array(count);
    for (let i = 0; i < count; i++) {
      layer.values[i] = (i ? layer.values[i - 1] : 0) + bytes[i] + 256 * bytes[count + i];
    }
  }

  // A place under the floor has a least loss, which is negated where its coverage is undecided.
  function boundAt(pixel) {
    const value = map.bounds?.values[pixel] ?? NO_VALUE;
    if (value === NO_VALUE) return null;
    return { ...map.bounds.kinds[+(value < 0)], least: Math.abs(value) };
  }

  const describeBound = (bound) => `loss of at least ${bound.least} dB, ${bound.name}`;

  function paint(layer) {
    const image = new ImageData(map.width, map.height);
    layer.values.forEach((value, i) => {
      if (value === NO_VALUE) {
        const bound = boundAt(i);
        if (bound) image.data.set([...bound.colour, 255], 4 * i);
        return;
      }
      const band = Math.floor((value * layer.step - layer.lowest) / layer.band);
      image.data.set(layer.colours[Math.min(Math.max(band, 0), layer.colours.length - 1)], 4 * i);
      image.data[4 * i + 3] = 255;
    });
    const picture = Object.assign(document.createElement("canvas"), {
      width: map.width,
      height: map.height,
    });
    picture.getContext("2d").putImageData(image, 0, 0);
    return picture;
  }

  const scenery = new Image();
  scenery.src = "data:image/png;base64," + map.scenery;
  await Promise.all([scenery.decode(), ...map.layers.concat(map.bounds ?? []).map(unpack)]);

  // Pixels a metre, and where the map's north-west corner is on the canvas.
  const view = { scale: 1, left: 0, top: 0 };
  let overlay;

  function drawSite(site) {
    const x = view.left + (site.x - map.west) * view.scale;
    const y = view.top + (map.north - site.y) * view.scale;
    const labelled = map.sites.length <= MOST_LABELS;
    pen.beginPath();
    pen.arc(x, y, (labelled ? 4 : 2) + site.sends, 0, 2 * Math.PI);
    pen.fillStyle = site.sends ? "#d62728" : "#1c212b";
    pen.stroke();
    pen.fill();
    if (!labelled) return;
    pen.strokeText(site.name, x + 9, y + 4);
    pen.fillText(site.name, x + 9, y + 4);
  }

  function drawScale() {
    const most = 160 / view.scale;
    const decade = 10 ** Math.floor(Math.log10(most));
    const metres = decade * [5, 2, 1].find((multiple) => multiple * decade <= most);
    const text = metres >= 1000 ? `${metres / 1000} km` : `${+metres.toPrecision(1)} m`;
    const y = canvas.clientHeight - 16;
    pen.fillStyle = "#1c212b";
    pen.strokeRect(12, y, metres * view.scale, 4);
    pen.fillRect(12, y, metres * view.scale, 4);
    pen.strokeText(text, 12, y - 6);
    pen.fillText(text, 12, y - 6);
  }

  function draw() {
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const pixel = map.pixel * view.scale;
    pen.imageSmoothingEnabled = pixel < 1;
    pen.drawImage(overlay, view.left, view.top, map.width * pixel, map.height * pixel);
    pen.imageSmoothingEnabled = true;
    pen.globalCompositeOperation = "multiply";
    pen.drawImage(scenery, view.left, view.top, map.across * view.scale, map.down * view.scale);
    pen.globalCompositeOperation = "source-over";
    Object.assign(pen, { font: "13px sans-serif", strokeStyle: "#fff", lineWidth: 3 });
    map.sites.forEach(drawSite);
    drawScale();
  }

  function showAll() {
    view.scale = Math.min(canvas.clientWidth / map.across, canvas.clientHeight / map.down);
    view.left = (canvas.clientWidth - map.across * view.scale) / 2;
    view.top = (canvas.clientHeight - map.down * view.scale) / 2;
    draw();
  }

  function zoom(factor, x, y) {
    const least = 100 / Math.max(map.across, map.down);
    const scale = Math.min(Math.max(view.scale * factor, least), 100 / map.pixel);
    view.left = x + ((view.left - x) * scale) / view.scale;
    view.top = y + ((view.top - y) * scale) / view.scale;
    view.scale = scale;
    draw();
  }

  function pan(right, down) {
    view.left += right;
    view.top += down;
    draw();
  }

  function showLayer() {
    const layer = map.layers[choice.selectedIndex];
    overlay = paint(layer);
    keys.replaceChildren();
    layer.colours.slice(0, MOST_KEYS).forEach((colour, band) => {
      const key = keys.appendChild(document.createElement("span"));
      const from = layer.lowest + band * layer.band;
      const range = band ? `from ${from}` : `under ${from + layer.band}`;
      key.style.borderColor = `rgb(${colour})`;
      key.textContent = layer.names ? layer.names[band] : `${range} ${layer.unit}`;
    });
    for (const kind of map.bounds?.kinds ?? []) {
      if (kind.least === null) continue;
      const key = keys.appendChild(document.createElement("span"));
      key.style.borderColor = `rgb(${kind.colour})`;
      key.textContent = describeBound(kind);
    }
  }

  // The arguments are metres east and south of the corner.
  function describePlace(east, south) {
    if (!map.knots) return `x ${(map.west + east).toFixed(1)}, y ${(map.north - south).toFixed(1)}`;
    const parts = Math.sqrt(map.knots.length) - 1;
    const [u, v] = [east / map.across, south / map.down].map((s) => Math.min(s, 0.999999) * parts);
    const first = Math.floor(v) * (parts + 1) + Math.floor(u);
    const mix = (a, b, share) => a.map((x, i) => x + share * (((b[i] - x + 540) % 360) - 180));
    const along = (knot) => mix(map.knots[knot], map.knots[knot + 1], u % 1);
    const [lon, lat] = mix(along(first), along(first + parts + 1), v % 1);
    return `lat ${lat.toFixed(5)}, lon ${lon.toFixed(5)}`;
  }

  function read(x, y) {
    const [east, south] = [(x - view.left) / view.scale, (y - view.top) / view.scale];
    const [column, row] = [east, south].map((metres) => Math.floor(metres / map.pixel));
    readout.textContent = "\u00a0";
    if (column < 0 || row < 0 || column >= map.width || row >= map.height) return;
    const layer = map.layers[choice.selectedIndex];
    const value = layer.values[row * map.width + column];
    let text = layer.names?.[value - 1] ?? `${(value * layer.step).toFixed(1)} ${layer.unit}`;
    const bound = boundAt(row * map.width + column);
    if (value === NO_VALUE) text = bound ? describeBound(bound) : "no value";
    readout.textContent = `${layer.name}: ${text} at ${describePlace(east, south)}`;
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    read(event.offsetX, event.offsetY);
  };
  canvas.onpointermove = (event) => {
    if (event.buttons) pan(event.movementX, event.movementY);
    read(event.offsetX, event.offsetY);
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
  };
  canvas.onkeydown = (event) => {
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    if (factor) zoom(factor, canvas.clientWidth / 2, canvas.clientHeight / 2);
    else if (way[event.key]) pan(...way[event.key].map((sign) => 60 * sign));
    else return;
    event.preventDefault();
  };
  choice.onchange = () => {
    showLayer();
    draw();
  };
  reset.onclick = window.onresize = showAll;

  map.layers.forEach((layer) => choice.add(new Option(layer.name)));
  section.hidden = false;
  showLayer();
  showAll();
})();
