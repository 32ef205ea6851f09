// Unpacks what drawing_data.py wrote. Lengths are millimetres; x runs to the right, y to the back and z up.

const STANDS = ["upright", "on its side", "on its end"];

function readShipment(data) {
  const lines = data.lines.map(([name, length, width, height, weight, quantity, vertical, stackable], index) => (
    { index, name, sides: [length, width, height], weight, quantity, vertical, stackable }
  ));
  const loads = data.loads.map((load) => readLoad(load, lines));
  const plans = data.plans.map(({ service, units, loose }) => ({
    service,
    unitCount: units.length,
    builds: groupAlike(units, loads),
    loose: loose.map(([stance, quantity]) => ({ ...readStance(stance, lines), quantity })),
  }));
  return { reference: data.reference, route: data.route, lines, plans };
}

function readStance(stance, lines) {
  const line = lines[Math.floor(stance / 6)];
  const up = (stance % 6) >> 1;
  const base = line.sides.filter((_, side) => side !== 2 - up);
  if (stance % 2) base.reverse();
  return { line, stands: STANDS[up], size: [...base, line.sides[2 - up]] };
}

function readLoad([code, length, width, baseHeight, tare, payload, centre, steps], lines) {
  const boxes = [];
  for (let at = 0; at < steps.length; at += 4) {
    const stance = readStance(steps[at], lines);
    const low = steps.slice(at + 1, at + 4);
    boxes.push({ ...stance, step: boxes.length + 1, low, high: low.map((from, axis) => from + stance.size[axis]) });
  }
  const height = baseHeight + boxes.reduce((top, box) => Math.max(top, box.high[2]), 0);
  const gross = boxes.reduce((sum, box) => sum + box.line.weight, tare);
  return { code, length, width, baseHeight, tare, payload, centre, boxes, height, gross };
}

// A build is one load with the numbers of all the units that are built like it.
function groupAlike(units, loads) {
  const builds = new Map();
  units.forEach(([index, limit], position) => {
    if (!builds.has(index)) builds.set(index, { load: loads[index], limit, numbers: [] });
    builds.get(index).numbers.push(position + 1);
  });
  return [...builds.values()];
}

const buildName = ({ numbers }) => `${numbers.length > 1 ? "Units" : "Unit"} ${ranges(numbers)}`;

const footprintsMeet = (a, b) => [0, 1].every((axis) => a.low[axis] < b.high[axis] && b.low[axis] < a.high[axis]);

// Cuts the building order wherever a box would hide one of its own layer from above.
function layersOf(load) {
  const layers = [[]];
  for (const box of load.boxes) {
    if (layers.at(-1).some((other) => footprintsMeet(box, other))) layers.push([]);
    layers.at(-1).push(box);
  }
  return layers;
}

// The steps of the boxes that it rests on; empty on the pallet.
function restsOn(box, load) {
  const below = load.boxes.filter((other) => other.high[2] === box.low[2] && footprintsMeet(box, other));
  return ranges(below.map((other) => other.step));
}

function countByLine(boxes) {
  const counts = new Map();
  for (const { line } of boxes) counts.set(line, (counts.get(line) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => a.index - b.index);
}

function handling(line) {
  return [line.vertical === "h" && "keep upright", !line.stackable && "nothing on top"].filter(Boolean).join(", ");
}
