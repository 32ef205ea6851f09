// A shipment's page. The address holds what is shown, so it can be sent on: #service=2&sheets.

function startShipmentPage() {
  const shipment = readShipment(JSON.parse(document.getElementById("data").textContent));
  addHatchPattern();
  const list = document.getElementById("list");
  list.addEventListener("toggle", () => list.append(packingList(shipment)), { once: true });
  if (!shipment.plans.length) {
    list.open = true;
    return;
  }
  document.querySelectorAll("tr.offer").forEach((row, index) => {
    row.addEventListener("click", () => location.replace(`#service=${index + 1}`));
  });
  addEventListener("hashchange", () => followAddress(shipment));
  followAddress(shipment);
}

function followAddress(shipment) {
  const address = new URLSearchParams(location.hash.slice(1));
  const chosen = shipment.plans[address.get("service") - 1] ? address.get("service") - 1 : 0;
  const [page, sheets, link] = [document.getElementById("shipment"), document.getElementById("paper"), `#service=${chosen + 1}`];
  if (page.hidden !== address.has("sheets")) scrollTo(0, 0);
  page.hidden = address.has("sheets");
  sheets.hidden = !page.hidden;
  if (page.hidden) return showSheets(sheets, shipment, shipment.plans[chosen], link);
  document.querySelectorAll("tr.offer input")[chosen].checked = true;
  document.querySelectorAll(".pair").forEach((pair, index) => (pair.hidden = index !== chosen));
  Object.assign(document.getElementById("open-sheets"), { href: `${link}&sheets`, textContent: `Build sheets for ${shipment.plans[chosen].service}` });
  showPlan(document.getElementById("build"), shipment.plans[chosen]);
}

function packingList({ lines }) {
  const row = (line) => [line.name, line.quantity, sizeInCm(line.sides), kg(line.weight), handling(line)];
  return element("div", { class: "scroll" }, table("", ["Box", ">Quantity", "Length × width × height, cm", ">kg each", "Handling"], lines.map(row)));
}

addEventListener("DOMContentLoaded", () => document.getElementById("shipment") && startShipmentPage());
