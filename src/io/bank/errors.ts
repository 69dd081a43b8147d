export { checkFree, checkOutput, outputError, writing } from "../output.js";
