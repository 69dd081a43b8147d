export { checkReport, writeWhole } from "./output.js";
