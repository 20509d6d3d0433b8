// Builds elements. Children that are strings become text, never markup.
function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.className = classes.join(" ");
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element[key] = value;
    else if (value !== undefined && value !== null) element.setAttribute(key, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

// Without a name, the icon is that of the meaning around it.
const icon = (name) => h("i.icon", { "aria-hidden": true, style: name && `--icon: "${name}"` });

const chip = (meaning, text) => h(`span.chip.${meaning}`, {}, icon(), h("span", {}, text));

function iconButton(classes, name, label, onclick, attributes = {}) {
  const press = (event) => { event.stopPropagation(); onclick(); };
  const base = { "aria-label": label, title: label, tabindex: -1, onclick: press };
  return h(`button.tool${classes}`, { ...base, ...attributes }, icon(name));
}

const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

function reasonOf({ sentence, steps }) {
  const chain = h("ol", {}, steps.map((step) => h("li", {}, step)));
  const folded = h("details", {}, h("summary", {}, `Show the ${steps.length} rules`), chain);
  return [h("p", {}, sentence), steps.length > 0 && folded];
}
