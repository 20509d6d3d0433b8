// Any text as TeX that prints it. It compiles with pdfLaTeX, XeLaTeX and LuaLaTeX, needs no
// package, and does not depend on the document's font encoding.

/** A character that pdfLaTeX has no font for is printed as its code point. */
export const CHARACTER = String.raw`\providecommand\fdpchar[2]{\ifdefined\Umathchar#2\else[U+#1]\fi}`;

// Only the typewriter font has these at their ASCII places in every encoding.
const TYPED = '\\{}_^~$"`';

/** @type {(letters: string, names: string) => [string, string][]} */
const named = (letters, names) => [...letters].map((letter, n) => [letter, names.split(" ")[n]]);

const MATHS = new Map([
  ...named("<>|·×−±≤≥≠∅∪∩∈⊆∖", "< > | \\cdot \\times - \\pm \\leq \\geq \\neq \\emptyset \\cup \\cap \\in \\subseteq \\setminus"),
  ...named("¬∧∨→←⇒⇔✓✗°µ", "\\neg \\wedge \\vee \\to \\gets \\Rightarrow \\Leftrightarrow \\surd \\times ^\\circ \\mu"),
  ...named("αβγδεζηθικλμ", "\\alpha \\beta \\gamma \\delta \\varepsilon \\zeta \\eta \\theta \\iota \\kappa \\lambda \\mu"),
  ...named("νξοπρςστυφχψω", "\\nu \\xi o \\pi \\rho \\varsigma \\sigma \\tau \\upsilon \\phi \\chi \\psi \\omega"),
  ...named("ΓΔΘΛΞΠΣΦΨΩ", "\\Gamma \\Delta \\Theta \\Lambda \\Xi \\Pi \\Sigma \\Phi \\Psi \\Omega"),
]);
const COMMANDS = new Map([
  ...named("#%&…–—“”‘’", "\\# \\% \\& \\dots -- --- `` '' ` '"),
  ...named("ßæÆœŒøØłŁı", "\\ss \\ae \\AE \\oe \\OE \\o \\O \\l \\L \\i"),
  // In braces, these form no ligature with what follows.
  ...named("-',", "- ' ,"),
]);
const ACCENTS = new Map(
  named("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "` ' ^ ~ = u . \" r H v c"),
);

/** @param {string} letter */
function spelt(letter) {
  const code = letter.codePointAt(0) ?? 0;
  const [base, accent, ...more] = letter.normalize("NFD");
  if (TYPED.includes(letter)) return `\\texttt{\\symbol{${code}}}`;
  if (MATHS.has(letter)) return `$${MATHS.get(letter)}$`;
  if (COMMANDS.has(letter)) return `{${COMMANDS.get(letter)}}`;
  if (code < 127) return letter;
  if (/[a-z]/i.test(base) && ACCENTS.has(accent) && !more.length) return `\\${ACCENTS.get(accent)}{${base}}`;
  return `\\fdpchar{${code.toString(16).toUpperCase().padStart(4, "0")}}{${letter}}`;
}

/** @type {(text: string) => string} */
export const oneLine = (text) => text.replace(/[\s\p{Cc}]/gu, " ");

/** @type {(text: string) => string} */
const escaped = (text) => [...oneLine(text).normalize()].map(spelt).join("").replace(/ (?= )/g, " {}");

/** @param {import("./text.js").Rich} text */
export const tex = (text) =>
  text.map((p) => (typeof p === "string" ? escaped(p) : `\\textsubscript{${escaped(p.sub)}}`)).join("");
