// The part of a shipment's page that shows one service's plan: its units, one of them in 3D, and its loose pieces.

const MOST_THUMBNAILS = 30;

function showPlan(section, plan) {
  const count = [plan.unitCount && counted(plan.unitCount, "unit"), plan.loose.length && counted(looseCount(plan), "loose piece")];
  section.replaceChildren(element("h2", {}, `Plan on ${plan.service}`, element("small", {}, count.filter(Boolean).join(", "))));
  if (plan.builds.length) section.append(...unitBrowser(plan));
  if (plan.loose.length) {
    section.append(element("h3", {}, "Loose pieces: these fly without a pallet"), element("div", { class: "scroll" }, looseTable(plan)));
  }
}

const looseCount = (plan) => plan.loose.reduce((sum, { quantity }) => sum + quantity, 0);

function looseTable(plan) {
  const row = ({ line, quantity, size, stands }) => [line.name, quantity, sizeInCm(size), stands, kg(line.weight), handling(line)];
  return table("loose", ["Box", ">Pieces", "Size as it stands, cm", "Which way up", ">kg each", "Handling"], plan.loose.map(row));
}

function unitBrowser(plan) {
  const bench = element("div", { class: "bench" });
  const strip = element("div", { class: "strip" });
  const open = (index) => {
    [...strip.children].forEach((tab, at) => tab.setAttribute("aria-pressed", at === index));
    const viewer = new Viewer(plan.builds[index].load);
    bench.replaceChildren(viewer.node, unitFacts(plan.builds[index], viewer));
  };
  open(0);
  if (plan.builds.length === 1) return [bench];
  plan.builds.forEach((build, index) => strip.append(unitTab(build, index, () => open(index))));
  return [strip, bench];
}

function unitTab(build, index, onclick) {
  const thumbnail = index < MOST_THUMBNAILS && picture("thumbnail", "", drawScene(build.load, CORNER_VIEW));
  const words = element("span", {}, element("b", {}, buildName(build)), `${build.load.code}, ${counted(build.load.boxes.length, "box", "boxes")}`);
  return element("button", { onclick, "aria-pressed": index === 0 }, thumbnail, words);
}

function unitFacts(build, viewer) {
  const { load, limit, numbers } = build;
  const cargo = load.boxes.reduce((sum, { size }) => sum + size[0] * size[1] * size[2], 0);
  const fill = Math.round((100 * cargo) / (load.length * load.width * (load.height - load.baseHeight)));
  return element("aside", {},
    element("h3", {}, buildName(build), numbers.length > 1 && element("small", {}, `${numbers.length} built alike`)),
    figures([
      ["Pallet", load.code, `${sizeInCm([load.length, load.width])} cm`],
      ["Boxes", load.boxes.length, `${fill}% solid`],
      ["Height", `${cm(load.height)} cm`, `limit ${cm(limit)} cm`],
      ["Gross weight", `${kg(load.gross)} kg`, `limit ${kg(load.payload + load.tare)} kg`],
    ]),
    element("p", { class: "key" }, element("i", { class: "swatch gravity" }), element("span", {}, element("b", {}, "Centre of gravity"), ` ${centreInWords(load)}`)),
    load.boxes.some(({ line }) => !line.stackable)
      && element("p", { class: "key" }, element("i", { class: "swatch striped" }), element("span", {}, element("b", {}, "Non-stackable:"), " nothing goes on top")),
    element("ul", { class: "legend" }, countByLine(load.boxes).map(([line, count]) => legendEntry(line, count, viewer))));
}

function centreInWords({ centre, baseHeight }) {
  const [x, y, z] = [centre[0], centre[1], centre[2] + baseHeight].map((at) => Math.round(at / 10));
  return `${x} cm from the left, ${y} cm from the front, ${z} cm above the floor`;
}

function legendEntry(line, count, viewer) {
  return element("li", { onpointerenter: () => viewer.stress(line), onpointerleave: () => viewer.stress(null) },
    element("i", { class: `swatch c${line.index % PALETTE_SIZE}${line.stackable ? "" : " striped"}` }),
    element("b", {}, line.name),
    element("span", {}, `${count} of ${sizeInCm(line.sides)}`));
}
