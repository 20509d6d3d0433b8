export { whenSafe } from "./page_change.js";
