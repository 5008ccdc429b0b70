"use strict";

// Children become text nodes, never markup, so names from users' files stay text.
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function labelled(text, ...controls) {
  return element("label", {}, element("span", {}, text), ...controls);
}

function fillSelect(select, values, current, labelOf = String) {
  select.replaceChildren(...values.map((value) => new Option(labelOf(value))));
  select.selectedIndex = values.indexOf(current);
}

function labelIn(labels, value) {
  return labels && Object.hasOwn(labels, value) ? labels[value] : String(value);
}

function placeAddress(page, locationId) {
  return `${document.body.dataset.root}${page.placePrefix}${locationId}.html`;
}
