/** What a diagram and the server tell each other. Features go by number, and 0 is none. */

/**
 * @typedef {object} View What the user has done. The server has a default for what is absent.
 * @property {number} serial Counts the reports.
 * @property {Step[]} steps The server repeats them on the first view.
 * @property {number} [width] The room in pixels, which decides how much the first view unfolds.
 * @property {number[]} [start] The features that the first view was made around.
 * @property {number} [chosen]
 * @property {number} [why] The feature whose reason is shown.
 * @property {number} [constraint] The position of the selected constraint, or -1.
 * @property {number} [page] Of the constraints.
 * @property {string} [query]
 * @property {boolean} [plain] Whether the requirements are hidden.
 *
 * @typedef {["show" | "fold" | "unfold all" | "constraint", number] | ["unfold", number, number]} Step
 */

/**
 * @typedef {[string, string, Record<string, any>, string]} Shape Tag, classes, attributes and text.
 *
 * @typedef {object} Node A feature, or with a `page` a stand-in for more of that feature's children.
 * @property {number} feature
 * @property {number | null} page
 * @property {number} parent A position among the nodes, or -1.
 * @property {number} depth
 * @property {number} hidden How many children it hides.
 * @property {number} x Of its centre.
 * @property {number} y
 * @property {number} width
 * @property {string} name
 * @property {string} about Its name and all that the drawing says about it, in words.
 * @property {boolean} leaf
 * @property {boolean} pickable
 * @property {string[]} marks
 * @property {Shape[]} shapes
 *
 * @typedef {object} Rule
 * @property {number} position Among the constraints, or -1 for a rule of a reason.
 * @property {string} text
 * @property {number[]} features
 * @property {number[]} within The drawn features that hide some of them.
 *
 * @typedef {object} Data One view, as reply.py works it out.
 * @property {number} serial Of the report that it answers.
 * @property {number[]} start
 * @property {number} why
 * @property {string} title
 * @property {string} size
 * @property {import("../../js/camera.js").Rect} bounds
 * @property {Shape[]} behind
 * @property {Node[]} nodes
 * @property {Shape[]} above
 * @property {[string, Shape[]][]} legend
 * @property {number[]} path The features of the reason, or of the selected constraint.
 * @property {boolean} has_problem
 * @property {[number, string][]} given_up
 * @property {{heading: string, sentence: string, rows: Rule[], page: number, pages: number}} rules
 * @property {{feature: number, facts: string, summary: string, note?: string, pending?: boolean} | null} chosen
 * @property {{query: string, count: number, matches: [number, string, string][]} | null} found
 */

/**
 * @typedef {object} Host What the page around a diagram does for it.
 * @property {string} css
 * @property {(view: View) => void} [ask] Gets the view answered. Without it nothing folds.
 * @property {(feature: number, selected: boolean | null) => void} [pick]
 * @property {boolean} [compact] Leaves the room to the drawing: no search, and only the camera's controls.
 * @property {boolean} [scrolls] Whether the page scrolls, so that the wheel zooms only with Ctrl.
 */

export {};
