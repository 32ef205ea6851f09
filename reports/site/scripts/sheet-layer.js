// One layer on a build sheet: its top view, the unit so far, and a table of its steps.

function layerSection(load, layer, title, label) {
  const steps = `${layer.length > 1 ? "steps" : "step"} ${stepsOf(layer)}`;
  const layout = layerLayout(load, layer);
  const isFresh = (box) => box.step >= layer[0].step;
  const scene = drawScene(load, CORNER_VIEW, { step: layer.at(-1).step, marked: isFresh, numbered: isFresh, frame: paperFrame(load) });
  const runs = layout === "large" ? sideBySide(layer) : layer.map((box) => [box]);
  return element("section", { class: `layer ${layout}` },
    element("h2", {}, title, element("span", {}, steps), element("small", {}, label)),
    element("div", { class: "pictures" },
      picture("top", `${title} from above`, drawTopView(load, layer)),
      picture("progress", `The unit after ${title}`, scene)),
    table("order", ["Step", "Box", "Which way up", "Across × deep × high", ">From left", ">From front", "On"], runs.map((run) => stepRow(run, load))));
}

const stepsOf = (boxes) => ranges(boxes.map(({ step }) => step));

// The more boxes a layer has, and the smaller they are, the more of the page its pictures get.
function layerLayout(load, layer) {
  const scale = Math.max(load.length, load.width);
  const isTiny = ({ size }) => Math.min(size[0], size[1]) < scale / 30 || Math.max(size[0], size[1]) < scale / 14;
  if (layer.length > 30 || layer.some(isTiny)) return "large";
  const linesOfText = layer.reduce((sum, { line }) => sum + Math.ceil(line.name.length / 8), 0);
  return linesOfText > 12 ? "medium" : "small";
}

// Like boxes that follow one another in a row share a line, which keeps hundreds of small ones to a few pages.
function sideBySide(layer) {
  const runs = [];
  for (const box of layer) {
    const last = runs.at(-1)?.at(-1);
    const isAlike = last?.line === box.line && String(last.size) === String(box.size);
    if (isAlike && String(box.low) === String([last.high[0], last.low[1], last.low[2]])) runs.at(-1).push(box);
    else runs.push([box]);
  }
  return runs;
}

function stepRow(run, load) {
  const [first] = run;
  const name = [boxName(first.line), run.length > 1 && ` – ${run.length} side by side, from left to right`];
  const support = restsOn({ low: first.low, high: run.at(-1).high }, load) || "pallet";
  return [[tickBox(), element("b", {}, stepsOf(run))], name, first.stands, sizeInCm(first.size), cm(first.low[0]), cm(first.low[1]), support];
}
