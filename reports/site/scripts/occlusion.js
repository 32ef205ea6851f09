// Orders boxes from far to near. No sort can: three boxes may each hide part of the next. So space is
// partitioned by planes, cutting a box only where no plane passes between them all.

const MOST_PLANES_TRIED = 32;

// Parts are {box, low, high}.
function partition(parts) {
  if (parts.length === 1) return parts[0];
  const { axis, at } = bestPlane(parts);
  const moved = (corner) => corner.map((value, index) => (index === axis ? at : value));
  const under = parts.filter((part) => part.low[axis] < at);
  const over = parts.filter((part) => part.high[axis] > at);
  return {
    axis,
    under: partition(under.map((part) => (part.high[axis] > at ? { ...part, high: moved(part.high) } : part))),
    over: partition(over.map((part) => (part.low[axis] < at ? { ...part, low: moved(part.low) } : part))),
  };
}

// Every candidate has a whole part on each side, so both halves shrink.
function bestPlane(parts) {
  let best = { cost: Infinity };
  for (const axis of [0, 1, 2]) {
    const firstEnd = parts.reduce((least, part) => Math.min(least, part.high[axis]), Infinity);
    const candidates = [...new Set(parts.map((part) => part.low[axis]))].filter((at) => at >= firstEnd);
    const stride = Math.ceil(candidates.length / MOST_PLANES_TRIED);
    for (let index = 0; index < candidates.length; index += stride) {
      const at = candidates[index];
      const under = parts.filter((part) => part.high[axis] <= at).length;
      const over = parts.filter((part) => part.low[axis] >= at).length;
      const cost = parts.length - under - over + Math.abs(under - over) / parts.length;
      if (cost < best.cost) best = { axis, at, cost };
    }
  }
  return best;
}

// `eye` points from the load to the viewer.
function farToNear(tree, eye, parts = []) {
  if (tree.box) parts.push(tree);
  else for (const half of eye[tree.axis] > 0 ? [tree.under, tree.over] : [tree.over, tree.under]) farToNear(half, eye, parts);
  return parts;
}
