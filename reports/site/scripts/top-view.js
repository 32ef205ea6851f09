// One layer from above, for paper: its boxes bold and numbered, those placed before it grey.

function drawTopView(load, layer) {
  const scale = Math.max(load.length, load.width);
  const [margin, type] = [scale / 70, scale / 24];
  const rectangle = ({ low, high, size }, className) =>
    `<rect class="${className}" x="${low[0]}" y="${load.width - high[1]}" width="${size[0]}" height="${size[1]}"/>`;
  const earlier = load.boxes.slice(0, layer[0].step - 1).map((box) => rectangle(box, "earlier"));
  const fresh = layer.map((box) => rectangle(box, "fresh") + (box.line.stackable ? "" : rectangle(box, "hatched")));
  return `<svg viewBox="${-margin} ${-margin} ${load.length + 2 * margin} ${load.width + 2 * margin + 1.4 * type}">
    <rect class="deck" width="${load.length}" height="${load.width}"/>${earlier.join("")}${fresh.join("")}
    ${layer.map((box) => topNumber(box, load.width, scale)).join("")}
    <circle cy="${load.width}" r="${margin * 0.9}"/>
    <text class="front" x="${load.length / 2}" y="${load.width + type}" font-size="${type}">FRONT · ${cm(load.length)} cm</text></svg>`;
}

// A slim box has its number written along it.
function topNumber({ step, low, size: [across, deep] }, width, scale) {
  const fitting = (along, over) => Math.min(scale / 13, along / (0.7 * String(step).length + 0.2), over / 1.05);
  const turned = fitting(deep, across) > 1.4 * fitting(across, deep) && fitting(across, deep) < scale / 28;
  const size = turned ? fitting(deep, across) : fitting(across, deep);
  const place = `translate(${low[0] + across / 2} ${width - low[1] - deep / 2})${turned ? " rotate(-90)" : ""}`;
  return `<text class="number" font-size="${Math.max(size, scale / 75).toFixed(0)}" transform="${place}">${step}</text>`;
}
