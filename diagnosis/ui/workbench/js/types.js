/** What the server and the workbench tell each other. A feature is its number. */

/** @import { Data as DiagramData, View as DiagramView } from "../../diagram/js/types.js" */

/**
 * @typedef {object} OutlineData The model's tree, sent once.
 * @property {string[]} names
 * @property {Record<number, [string, number[]][]>} groups A parent's captions and members.
 * @property {number[]} folders Features that only hold others, and cannot be picked.
 * @property {number[]} abstract
 * @property {number[]} hidden
 * @property {Record<number, string>} descriptions The first line of each.
 * @property {number[]} tristates Options that can be modules.
 * @property {number[]} valued Options that take a number or a string.
 * @property {Attribute[]} attributes
 * @property {string} script The workbench's own, for boot.js.
 * @property {string} styles
 * @property {string} diagram_styles
 *
 * @typedef {{name: string, amounts: Record<number, string>}} Attribute
 */

/**
 * @typedef {object} View What the user is looking at, so that the server works out only that.
 * @property {number[]} rows The features on screen.
 * @property {string} query
 * @property {number} about The feature whose details are open, or 0.
 * @property {number} picked The feature that was picked last, or 0.
 * @property {Tab} tab
 * @property {number} more How often "Show more" was pressed.
 * @property {number} page Of the alternatives.
 * @property {boolean} fewest Whether they are ordered by size, and not by priority.
 * @property {string} attribute
 * @property {Goal | ""} goal Empty leaves it to the server.
 * @property {string} details The revision whose slower parts are wanted.
 * @property {string} open The revision whose open choices are wanted.
 * @property {string} count The revision whose products the user has asked to count.
 * @property {string} wait The revision whose count the server is to wait for, in this message only.
 * @property {DiagramView | null} diagram While the diagram is open.
 * @property {[number, string, string][]} downloads Each a serial number, what, and the format.
 *
 * @typedef {"diagnosis" | "alternatives" | "product"} Tab
 * @typedef {"plain" | "least" | "most"} Goal Which product to show.
 * @typedef {[string, ...unknown[]]} Action
 * @typedef {[number, string, boolean]} Reference A requirement's position, name, and whether it is wanted.
 *
 * @typedef {object} Message What the browser sends.
 * @property {string} client
 * @property {string} token The server's, which changes when it restarts.
 * @property {number} serial
 * @property {string} model The one whose outline the browser has.
 * @property {View} view
 * @property {[number, ...Action][]} actions Those not yet acknowledged, each with its serial.
 */

/**
 * @typedef {object} Requirement
 * @property {number} feature 0 for a bound, or a name that the model lacks.
 * @property {string} name
 * @property {boolean} selected
 * @property {boolean} isProtected
 * @property {string} text
 * @property {string} value An option's.
 * @property {string} status "kept", "lost", why it is unchecked, or empty until the server answers.
 *
 * @typedef {{label: string, title: string, icon: string, action: Action}} Offer
 * @typedef {{sentence: string, steps: string[], offers: Offer[]}} Reason
 * @typedef {Reason & {index: number, test: Offer | null}} Card Why a requirement is given up.
 * @typedef {Reason & {feature: number, name: string, asked: boolean, on: boolean, before: string, to: string}} Change
 * @typedef {{title: string, count: number, shown: Change[]}} Changes
 * @typedef {{title: string, advice: string, offers: Offer[]}} Blank
 * @typedef {["on" | "off", string, "forced" | "base" | "changed"]} Mark
 */

/**
 * @typedef {object} Alternatives
 * @property {{title: string, size: number, action: Action}[]} ways
 * @property {[string, boolean[]][]} rows A requirement, and whether each way gives it up.
 * @property {string} note
 * @property {number} page
 * @property {boolean} more
 *
 * @typedef {object} Product
 * @property {string} title
 * @property {string} note
 * @property {[string, boolean, string][]} features Name, whether it was asked for, and amount.
 * @property {number} unlisted
 * @property {Record<string, string[]>} downloads The formats for each thing to download.
 *
 * @typedef {object} Totals Amounts are decimal text, and `total` and `range` are in words.
 * @property {string} attribute
 * @property {string} unit
 * @property {[number, number, number]} scale The slider's ends and its step.
 * @property {Partial<Record<Side, string>>} bounds
 * @property {Goal} goal
 * @property {Record<Goal, string>} goals
 * @property {{total: string, scope: string, range: string, ends: [number, number] | null} | null} figures
 *
 * @typedef {"<=" | ">="} Side
 */

/**
 * @typedef {object} Data One answer. A part that is null was not asked for, or is `pending`.
 * @property {string} model
 * @property {string} token
 * @property {OutlineData | null} outline
 * @property {[string, number]} acknowledged The client, and its last message that was served.
 * @property {string} revision Changes with the answer.
 * @property {boolean} pending
 * @property {[number, boolean, boolean, string?, string?, string?][]} requirements
 * @property {number[]} given_up
 * @property {Record<number, string>} unchecked
 * @property {{meaning: string, title: string, detail: string}} headline
 * @property {string[]} warnings
 * @property {Card[]} cards
 * @property {Changes[]} changes
 * @property {Offer[]} offers The first is the main one.
 * @property {string} run
 * @property {boolean} has_values Whether a base has values beyond on and off.
 * @property {string} base_name What the user calls such a base.
 * @property {{name: string, size: string, protected: string[], changed: number[]} | null} base
 * @property {Record<number, Mark> | null} marks
 * @property {number[] | null} settled The rows that `marks` covers, if not all.
 * @property {{required: number[], optional: number[], stopped: boolean} | null} open
 * @property {{query: string, features: number[], count: number} | null} found
 * @property {(Reason & {feature: number, title: string, facts: string[], text: string}) | null} about
 * @property {Alternatives | Blank | null} alternatives
 * @property {Product | Blank | null} product
 * @property {Totals | null} totals
 * @property {{text: string, title: string, due: boolean, offer: string} | null} count
 * @property {DiagramData | null} diagram
 * @property {{serial: number, name: string, mime: string, text: string | null}[]} files
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 *
 * @typedef {{parentElement: ParentNode, data: Data, setStateValue: (name: string, value: unknown) => void}} Component
 */

export {};
