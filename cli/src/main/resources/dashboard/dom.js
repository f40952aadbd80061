// Builds and updates elements. A string always becomes a text node, so no name is ever markup.

/** An element. An attribute that is false or absent is left out, as is such a child. */
export function el(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter(isPresent));
  return element;
}

function isPresent(value) {
  return value != null && value !== false;
}

/**
 * Patches a parent's children to match these, reusing nodes where it can. Focus, selected text
 * and a click under way thus survive a live update. Listeners on the new children are not copied.
 */
export function patch(parent, ...children) {
  patchChildren(parent, el("div", {}, ...children));
}

function patchChildren(present, wanted) {
  const nodes = [...wanted.childNodes];
  nodes.forEach((node, i) => {
    const old = present.childNodes[i];
    if (!old) present.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (old.nodeType !== Node.TEXT_NODE) patchElement(old, node);
    else if (old.data !== node.data) old.data = node.data;
  });
  while (present.childNodes.length > nodes.length) present.lastChild.remove();
}

function patchElement(present, wanted) {
  for (const name of present.getAttributeNames()) {
    if (!wanted.hasAttribute(name)) present.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (present.getAttribute(name) !== value) present.setAttribute(name, value);
  }
  patchChildren(present, wanted);
}
