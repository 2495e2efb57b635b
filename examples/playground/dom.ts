// Text reaches the page only through `textContent` and attributes, so nothing in a file can become markup.

export type Point = [x: number, y: number];
type Attributes = Record<string, string | number>;

export function find<T extends Element>(id: string, type: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

export function setAttributes(element: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/** Runs `draw` now, and returns a function that asks for it again before the next frame, once however often it is called. */
export function drawnOnRequest(draw: () => void): () => void {
  let request = 0;
  draw();
  return () => {
    cancelAnimationFrame(request);
    request = requestAnimationFrame(draw);
  };
}
