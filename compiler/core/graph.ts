/** The strongly connected components, each after all that it reaches. Iterative, for long chains of rules. */
export function components<T>(vertices: Iterable<T>, edges: (vertex: T) => Iterable<T>): T[][] {
  const found: T[][] = [];
  const index = new Map<T, number>();
  const open: T[] = [];
  const path: { vertex: T; low: number; next: Iterator<T> }[] = [];
  const enter = (vertex: T) => {
    index.set(vertex, open.length);
    path.push({ vertex, low: open.length, next: edges(vertex)[Symbol.iterator]() });
    open.push(vertex);
  };
  for (const root of vertices) {
    if (!index.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const step = top.next.next();
      if (!step.done) {
        const seen = index.get(step.value);
        if (seen === undefined) enter(step.value);
        else top.low = Math.min(top.low, seen);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.low = Math.min(parent.low, top.low);
      if (top.low !== index.get(top.vertex)) continue;
      const component = open.splice(top.low).reverse();
      for (const member of component) index.set(member, Number.POSITIVE_INFINITY);
      found.push(component);
    }
  }
  return found;
}

/** The components that hold a cycle. */
export function cycles<T>(vertices: Iterable<T>, edges: (vertex: T) => Iterable<T>): T[][] {
  return components(vertices, edges).filter(
    (group) => group.length > 1 || group.some((only) => [...edges(only)].includes(only)),
  );
}

export function reachable<T>(roots: Iterable<T>, edges: (vertex: T) => Iterable<T>): Set<T> {
  const reached = new Set(roots);
  for (const vertex of reached) for (const next of edges(vertex)) reached.add(next);
  return reached;
}
