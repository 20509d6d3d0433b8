// Writes a drawn SVG as TikZ: one picture, or a Beamer slide with an overlay for each of several.

import { CHARACTER, oneLine, tex } from "./tex.js";

/** @typedef {import("./camera.js").Size} Size */

// Points for a pixel. A larger drawing is made smaller, as TeX's lengths end at 16,383 points.
const [POINTS, LONGEST_SIDE] = [0.75, 4000];
const FONT_POINTS = 10;
const FIT = String.raw`\providecommand\fdpfit[2]{\resizebox{\ifdim\width>#1 #1\else\width\fi}{\height}{\strut#2}}`;
const WITHIN_LINE = String.raw`\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}`;
/** @type {Record<string, string>} */
const ANCHORS = { start: "base west", middle: "base", end: "base east" };
/** @type {Record<string, number>} How many numbers each command of a path takes. */
const ARITY = { m: 2, l: 2, h: 1, v: 1, c: 6, z: 0 };

/** @type {(value: number) => number} */
const short = (value) => Number(value.toFixed(2));

/** @type {(size: Size) => number} */
const pointsPerPixel = ({ width, height }) => Math.min(POINTS, LONGEST_SIDE / Math.max(width, height));

/**
 * One TikZ command for each shape that can be seen.
 * @param {SVGSVGElement} svg It must be in the document, at the size of its view box.
 */
export function commands(svg) {
  const unit = pointsPerPixel(svg.viewBox.baseVal);
  const shapes = /** @type {NodeListOf<SVGGraphicsElement>} */ (svg.querySelectorAll("rect, circle, path, text"));
  return [...shapes].flatMap((shape) => {
    const { a, b, c, d, e, f } = shape.getCTM() ?? new DOMMatrix();
    /** @type {Place} */
    const place = {
      at: (x, y) => `(${short(unit * (a * x + c * y + e))},${short(unit * (b * x + d * y + f))})`,
      scale: unit * Math.hypot(a, b),
      angle: short((-180 * Math.atan2(b, a)) / Math.PI),
    };
    const command = shape instanceof SVGTextElement ? node(shape, place) : path(shape, place);
    return command ? [command] : [];
  });
}

/** @typedef {{at: (x: number, y: number) => string, scale: number, angle: number}} Place */

/**
 * @param {string} key The TikZ option.
 * @param {string} colour As the browser computes it: "none", `rgb()`, `rgba()` or `color(srgb)`.
 * @param {string} opacity
 */
function paint(key, colour, opacity) {
  const [red, green, blue, alpha = 1] = colour.match(/[\d.]+/g)?.map(Number) ?? [];
  const cover = short(alpha * Number(opacity));
  if (red === undefined || !cover) return [];
  const whole = colour.startsWith("rgb") ? 255 : 1;
  return [
    `${key}={rgb,${whole}:red,${red};green,${green};blue,${blue}}`,
    ...(cover < 1 ? [`${key} opacity=${cover}`] : []),
  ];
}

/**
 * @param {SVGTextElement} text
 * @param {Place} place
 */
function node(text, { at, scale, angle }) {
  if (!text.textContent?.trim()) return "";
  const style = getComputedStyle(text);
  const em = parseFloat(style.fontSize) / FONT_POINTS;
  const [x, y, length] = ["x", "y", "textLength"].map((name) => Number(text.getAttribute(name)));
  const parts = [...text.childNodes].map((part) => {
    const words = part.textContent ?? "";
    return part instanceof Element && part.matches(".sub") ? { sub: words } : words;
  });
  const face = `${Number(style.fontWeight) > 500 ? "\\bfseries " : ""}${style.fontStyle === "normal" ? "" : "\\slshape "}`;
  const options = [
    `anchor=${ANCHORS[style.textAnchor]}`,
    `scale=${(scale * em).toFixed(3)}`,
    ...(angle ? [`rotate=${angle}`] : []),
    ...paint("text", style.fill, style.fillOpacity),
  ];
  // TeX's font is not the browser's, so the text is narrowed where it would take more room.
  const room = short((length || text.getComputedTextLength()) / em);
  return `\\node[${options.join(", ")}] at ${at(x, y)} {\\fdpfit{${room}pt}{${face}${tex(parts)}}};`;
}

/**
 * @param {SVGGraphicsElement} shape
 * @param {Place} place
 */
function path(shape, { at, scale }) {
  const style = getComputedStyle(shape);
  /** @type {(pixels: number | string) => string} */
  const points = (pixels) => `${short(scale * parseFloat(String(pixels)))}pt`;
  const stroke = paint("draw", style.stroke, style.strokeOpacity);
  const options = [...paint("fill", style.fill, style.fillOpacity), ...stroke];
  if (!options.length) return "";
  if (stroke.length) options.push(`line width=${points(style.strokeWidth)}`);
  const [on, off = on] = style.strokeDasharray.match(/[\d.]+/g) ?? [];
  if (on && off) options.push(`dash pattern=on ${points(on)} off ${points(off)}`);
  const [x, y, width, height, rx, cx, cy, r] = ["x", "y", "width", "height", "rx", "cx", "cy", "r"].map(
    (name) => Number(shape.getAttribute(name)),
  );
  if (rx) options.push(`rounded corners=${points(Math.min(rx, width / 2, height / 2))}`);
  let outline = course(shape.getAttribute("d") ?? "", at);
  if (shape instanceof SVGRectElement) outline = `${at(x, y)} rectangle ${at(x + width, y + height)}`;
  if (shape instanceof SVGCircleElement) outline = `${at(cx, cy)} circle[radius=${points(r)}]`;
  return outline && `\\path[${options.join(", ")}] ${outline};`;
}

/**
 * The `d` of an SVG path as TikZ writes it.
 * @param {string} d
 * @param {Place["at"]} at
 */
function course(d, at) {
  const parts = [];
  let [pen, start] = [[0, 0], [0, 0]];
  for (const [, letter, rest] of d.matchAll(/([a-df-z])([^a-df-z]*)/gi)) {
    const numbers = rest.match(/-?\d*\.?\d+(e-?\d+)?/g)?.map(Number) ?? [];
    let kind = letter.toLowerCase();
    if (!(kind in ARITY)) throw new Error(`A path with the command ${letter} cannot be saved as TikZ.`);
    if (kind === "z") {
      parts.push("-- cycle");
      pen = start;
    }
    while (kind !== "z" && numbers.length) {
      const origin = letter === letter.toLowerCase() ? pen : [0, 0];
      const given = numbers.splice(0, ARITY[kind]).map((value, n) => value + origin[kind === "v" ? 1 : n % 2]);
      pen = { h: [given[0], pen[1]], v: [pen[0], given[0]] }[kind] ?? given.slice(-2);
      const end = at(pen[0], pen[1]);
      if (kind === "c") parts.push(`.. controls ${at(given[0], given[1])} and ${at(given[2], given[3])} .. ${end}`);
      else parts.push(kind === "m" ? `\n  ${end}` : `-- ${end}`);
      if (kind === "m") [start, kind] = [pen, "l"];
    }
  }
  return parts.join(" ").trim();
}

/**
 * Each command once, with the overlays that have it.
 * @param {string[][]} frames
 */
function overlaid(frames) {
  /** @type {Map<string, number[][]>} The first and last overlay of each stretch. */
  const stretches = new Map();
  /** @type {string[]} */
  const order = [];
  for (const [index, frame] of frames.entries()) {
    let next = 0;
    for (const command of new Set(frame)) {
      const own = stretches.get(command) ?? [];
      if (!own.length) order.splice(next, 0, command);
      next = Math.max(next, order.indexOf(command) + 1);
      const latest = own.at(-1);
      if (latest?.[1] === index) latest[1]++;
      else own.push([index + 1, index + 1]);
      stretches.set(command, own);
    }
  }
  return order.map((command) => `\\only<${stretches.get(command)?.map((ends) => ends.join("-"))}>{${command}}`);
}

/**
 * A file that compiles by itself, and that a document with TikZ can `\input`.
 * @param {string} title
 * @param {Size} size
 * @param {string[][]} frames The `commands` of each.
 * @param {import("./text.js").Rich[]} [captions]
 */
export function tikz(title, size, frames, captions = []) {
  const [width, height] = [size.width, size.height].map((pixels) => short(pointsPerPixel(size) * pixels));
  const slide = frames.length > 1;
  const picture = [
    `\\begin{tikzpicture}[x=1pt, y=-1pt, line cap=round, line join=round, inner sep=0pt, outer sep=0pt,`,
    `  font=\\sffamily\\fontsize{${FONT_POINTS}}{12}\\selectfont]`,
    `\\useasboundingbox (0,0) rectangle (${width},${height});`,
    ...(slide ? overlaid(frames) : frames[0]),
    "\\end{tikzpicture}",
  ].join("\n");
  const preamble = slide
    ? "\\documentclass[aspectratio=169]{beamer}\\beamertemplatenavigationsymbolsempty"
    : `\\documentclass{article}\\usepackage[papersize={${width + 8}pt,${height + 12}pt}, margin=4pt]{geometry}\\pagestyle{empty}`;
  const body = slide
    ? [
        `\\begin{frame}<1-${frames.length}>[t]`,
        "\\medskip\\parbox[t][3\\baselineskip]{\\linewidth}{\\small\\raggedright",
        ...captions.map((caption, n) => `\\only<${n + 1}>{${tex(caption)}}%`),
        "}\\par",
        `\\centering${WITHIN_LINE}{\\resizebox{!}{0.72\\textheight}{%\n${picture}}}`,
        "\\end{frame}",
      ]
    : [`\\noindent${WITHIN_LINE}{%\n${picture}}%`];
  return [
    `% ${oneLine(title)}`,
    `% Compile this file by itself, or \\input it in ${slide ? "a Beamer document, between frames," : "a document"} after \\usepackage{tikz}.`,
    "\\ifdefined\\tikzpicture\\def\\fdpend{}\\else",
    `  ${preamble}`,
    "  \\usepackage{tikz}\\def\\fdpend{\\end{document}}\\begin{document}",
    "\\fi",
    `${FIT}%`,
    `${CHARACTER}%`,
    ...body,
    "\\fdpend",
    "",
  ].join("\n");
}
