// The pallet under a load in 3D: three runners, nine blocks and a deck, with its front named.

function drawPallet({ length, width, baseHeight }, camera, scale) {
  const thirds = (side) => [0, 0.44, 0.88].map((share) => [share * side, (share + 0.12) * side]);
  const nearLast = (spans, axis) => (camera.eye[axis] > 0 ? spans : spans.reverse());
  const [columns, rows] = [nearLast(thirds(length), 0), nearLast(thirds(width), 1)];
  const slab = ([x0, x1], [y0, y1], from, to) => ({ low: [x0, y0, -from * baseHeight], high: [x1, y1, -to * baseHeight] });
  const runners = rows.map((row) => slab([0, length], row, 1, 0.85));
  const blocks = rows.flatMap((row) => columns.map((column) => slab(column, row, 0.85, 0.3)));
  const deck = slab([0, length], [0, width], 0.3, 0);
  const faces = (baseHeight ? [...runners, ...blocks, deck] : [deck]).flatMap((cuboid) =>
    [0, 1, 2].map((axis) => `<path class="face f${axis}" d="${outline(faceOf(cuboid, axis, camera).corners, camera)}"/>`));
  return `${drawFront(length, baseHeight, camera, scale)}<g class="pallet">${faces.join("")}</g>`;
}

function drawFront(length, baseHeight, camera, scale) {
  const size = scale / 22;
  const [right, down] = [camera.right, camera.down];
  const matrix = [right[0], down[0], -right[1], -down[1]].map((value) => value.toFixed(3)).join(" ");
  const place = camera.project([length / 2, -size * 1.1, -baseHeight]);
  return `<text class="front" font-size="${size.toFixed(0)}" transform="matrix(${matrix} ${place})">FRONT</text>`;
}

// Shared by every picture on the page, so it must not sit in a part that may be hidden.
function addHatchPattern() {
  document.body.append(picture("patterns", "", `<svg><pattern id="hatch" width="44" height="44" patternUnits="userSpaceOnUse"
    patternTransform="rotate(45)"><rect width="12" height="44"/></pattern></svg>`));
}
