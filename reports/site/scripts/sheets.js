// The build sheets of one plan, laid out for A4 in black and white. They carry no prices.

function showSheets(main, shipment, plan, backLink) {
  const pages = element("div", {});
  const sheets = [
    ...plan.builds.map((build) => [buildName(build), () => unitSheet(shipment, plan, build)]),
    ...(plan.loose.length ? [["Loose pieces", () => looseSheet(shipment, plan)]] : []),
  ];
  const show = (only) => pages.replaceChildren(...sheets.filter((_, at) => only < 0 || at === only).map(([, make]) => make()));
  const chooser = element("select", { "aria-label": "Sheets to show", onchange: () => show(chooser.selectedIndex - 1) },
    ["All sheets", ...sheets.map(([name]) => name)].map((name) => element("option", {}, name)));
  const print = element("button", { class: "button primary", onclick: () => window.print() }, "Print");
  const back = element("a", { class: "button", href: backLink }, "‹ Prices and 3D view");
  main.replaceChildren(element("div", { class: "head toolbar" }, back, element("div", { class: "controls" }, chooser, print)), pages);
  show(-1);
}

function sheetHead(shipment, plan, title, note) {
  return element("header", {},
    element("div", {}, element("p", {}, "Build sheet"), element("h1", {}, shipment.reference), element("p", {}, [`Service ${plan.service}`, shipment.route].filter(Boolean).join(" · "))),
    element("div", { class: "which" }, element("h1", {}, title), element("p", {}, note)));
}

function looseSheet(shipment, plan) {
  return element("article", { class: "sheet" },
    sheetHead(shipment, plan, "Loose pieces", counted(looseCount(plan), "piece")),
    element("h2", {}, "Hand these over as they are, without a pallet"),
    looseTable(plan));
}

function unitSheet(shipment, plan, build) {
  const { load, numbers } = build;
  const layers = layersOf(load);
  const label = `${shipment.reference} · ${buildName(build)}`;
  return element("article", { class: "sheet" },
    sheetHead(shipment, plan, `${buildName(build)} of ${plan.unitCount}`, numbers.length > 1 && `Build ${numbers.length} pallets alike`),
    element("div", { class: "intro" },
      element("div", {}, sheetFigures(build, layers), instructions(load)),
      picture("finished", "The finished unit", drawScene(load, CORNER_VIEW, { marked: () => true, frame: paperFrame(load) }))),
    element("h2", {}, numbers.length > 1 ? "Boxes for each pallet" : "Boxes to collect", element("small", {}, "↑ keep upright", "\u2003✕ nothing on top")),
    pickList(load),
    layers.map((layer, index) => layerSection(load, layer, `Layer ${index + 1} of ${layers.length}`, label)),
    signOff(build));
}

// Leaves room for the word at the front.
const paperFrame = (load) => cameraAt(CORNER_VIEW, load).extent.map((side, _, both) => side + Math.max(...both) / 12);

function sheetFigures({ load, limit }, layers) {
  return figures([
    ["Pallet", load.code, `${sizeInCm([load.length, load.width])} cm`],
    ["Boxes", load.boxes.length, `in ${counted(layers.length, "layer")}`],
    ["Final height", `${cm(load.height)} cm`, `with pallet; limit ${cm(limit)}`],
    ["Final weight", `${kg(load.gross)} kg`, "with pallet"],
  ]);
}

function instructions(load) {
  const bold = (text) => element("b", {}, text);
  const tipped = load.boxes.some(({ stands }) => stands !== STANDS[0]);
  return element("ol", { class: "instructions" }, [
    ["Stand at a ", bold(`${cm(load.length)} cm side`), " of the pallet. That is the ", bold("front"), ", and the bottom edge of each top view."],
    ["Place the boxes in the order of their ", bold("step numbers"), ". In the pictures, white boxes are new and grey ones are already there."],
    ["Turn each box until it measures as listed: ", bold("across"), " (left to right), ", bold("deep"), " (front to back) and ", bold("high"), ". ",
      tipped ? "An upright box has its top up; the others are tipped over." : "Every box stays upright, with its top up."],
    ["Measure in cm from the pallet’s left and front edges (corner ●) to the nearest sides of the box. ", bold("On"), " gives the steps that it rests on."],
    ...(load.boxes.some(({ line }) => !line.stackable) ? [[bold("Put nothing on top of a striped box"), " (✕ in the lists)."]] : []),
  ].map((words) => element("li", {}, words)));
}

// Set in two columns.
function pickList(load) {
  const rows = countByLine(load.boxes).map(([line, count]) => [tickBox(), count, boxName(line), sizeInCm(line.sides), kg(line.weight)]);
  const half = Math.ceil(rows.length / 2);
  const columns = [rows.slice(0, half), rows.slice(half)].filter((column) => column.length);
  return element("div", { class: "pick" }, columns.map((column) => table("", ["", ">Count", "Box", "L × W × H, cm", ">kg each"], column)));
}

const tickBox = () => element("i", { class: "tick" });
const boxName = (line) => element("b", { class: "name" }, line.name, line.vertical === "h" && "\u00a0↑", !line.stackable && "\u00a0✕");

function signOff({ load, limit }) {
  const blank = (words) => element("div", {}, words);
  return element("footer", {},
    element("p", {}, element("b", {}, "Final check: "),
      `${cm(load.height)} cm high with the pallet (never above ${cm(limit)} cm), ${kg(load.gross)} kg, and no box over the pallet’s edge.`),
    element("div", { class: "blanks" }, ["Height measured", "Weight measured", "Built by", "Date"].map(blank)));
}
